"""The rows of names and units above a table's samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from truescale.formats.samples.labels import is_unit, split_label, tidy_name, tidy_unit
from truescale.formats.tables.cells import VALUES, kind_of
from truescale.formats.tables.layout import Layout, Row, cell_at, is_comment
from truescale.formats.vocabulary import COMMENT_MARKS, INDEX_KEYS, TIME_KEYS, key_of

_MOST_ROWS = 4


@dataclass(frozen=True)
class Headings:
    names: Row
    units: Row
    first_row: int

    def label(self, column: int) -> tuple[str, str]:
        """The column's name and unit."""
        name, unit = split_label(cell_at(self.names, column))
        stated = cell_at(self.units, column)
        if stated and (_is_unit_cell(stated) or key_of(stated) not in ("value", "values", "ts", "rn")):
            return name, tidy_unit(stated) or unit
        return name, unit


def _is_unit_cell(cell: str) -> bool:
    is_bracketed = cell[:1] + cell[-1:] in ("()", "[]")
    return is_bracketed or is_unit(cell) or key_of(cell) == "sequence"


def _uncommented(row: Row, by_spaces: bool) -> Row:
    if not is_comment(row) or (row[0] == "#" and not by_spaces):
        return row
    first = row[0].lstrip("".join(COMMENT_MARKS)).strip()
    return row[1:] if by_spaces and not first else [first, *row[1:]]


def _regrouped(words: Row, samples: Row) -> Row:
    """Join again the words of names that were split at spaces."""
    names: Row = []
    for word in words:
        is_open = bool(names) and (
            names[-1].endswith((" /", " in")) or names[-1].count("(") > names[-1].count(")")
        )
        is_tail = word[:1] in "([" or word in ("/", "in") or bool(re.fullmatch(r"\d+|[A-DXYZxyz]", word))
        if names and len(words) > len(samples) and (is_open or (is_tail and len(names[-1]) > 1)):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return names if len(names) == len(samples) else []


def _heads(row: Row, columns: Sequence[int]) -> bool:
    """Whether a row has a label over nearly all the columns, and is no setting or rule."""
    cells = [cell for column in columns if (cell := cell_at(row, column))]
    if not cells or any(kind_of(cell) in VALUES and not re.fullmatch(r"\d{1,2}", cell) for cell in cells):
        return False
    if len(cells) == 1 and re.search(r"[:=]\s*\S|\S+ \S+ \S+ \S+ \S+ \S+", cells[0]):
        return False
    is_title = len(cells) == 1 < len(columns) and bool(cell_at(row, columns[0]))
    if is_title:
        name, unit = split_label(cells[0])
        return key_of(name) in TIME_KEYS | INDEX_KEYS or bool(unit) or _is_unit_cell(cells[0])
    return 2 * len(cells) >= len(columns)


def _holds_units(row: Row, columns: Sequence[int]) -> bool:
    cells = [cell for column in columns if (cell := cell_at(row, column))]
    known = sum(map(_is_unit_cell, cells))
    has_name = any(key_of(split_label(cell)[0]) in TIME_KEYS | {"t"} for cell in cells)
    return known > 0 and 2 * known >= len(cells) and not has_name


def find_headings(rows: Sequence[Row], layout: Layout, by_spaces: bool, is_fixed: bool) -> Headings:
    """`is_fixed` says that the user has called every row above the samples a header row."""
    columns = list(layout.core)
    found: list[tuple[int, Row]] = []
    for index in range(layout.start - 1, max(-1, layout.start - 12), -1):
        row = _uncommented(rows[index], by_spaces)
        if not re.search(r"[\w%°#]", "".join(row).replace("_", "")):
            continue
        row = _regrouped(row, rows[layout.start]) if by_spaces else row
        is_units = _holds_units(row, columns) and not any(
            kind_of(cell_at(row, at)) in VALUES for at in columns
        )
        if (is_fixed and row) or is_units or _heads(row, columns):
            found.append((index, row))
        elif (
            found
            or len(columns) == 1
            or not (is_comment(rows[index]) or sum(map(bool, rows[index])) == 1 or by_spaces)
        ):
            break
    return _chosen(found[:_MOST_ROWS], columns, layout.start)


def _chosen(found: list[tuple[int, Row]], columns: Sequence[int], start: int) -> Headings:
    """Choose from the likely rows, which are listed upwards."""
    if not found:
        return Headings([], [], start)
    for (_, units), (index, names) in zip(found, found[1:3], strict=False):
        is_nearest = units is found[0][1]
        if _holds_units(units, columns) and (is_nearest or len(set(found[0][1]) - {""}) <= 2 < len(columns)):
            return Headings(names, units, index)
    index, names = found[0]
    if len(found) > 1 and _holds_units(found[1][1], columns) and len(columns) > 1:
        return Headings(names, found[1][1], found[1][0])
    if all(_is_unit_cell(cell_at(names, column)) for column in columns) and (
        len(columns) > 1
        and is_unit(tidy_name(cell_at(names, columns[0])))
        and len(cell_at(names, columns[0])) > 1
    ):
        return Headings([], names, index)
    return Headings(names, [], index)
