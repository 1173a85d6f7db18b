"""Decide from a table's first rows how to read all of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from truescale.engine.notice import Notice
from truescale.formats.import_options import DECIMAL_MARKS, ImportOptions
from truescale.formats.limits import MAX_COLUMNS, check_limit
from truescale.formats.refusals import NeedsImportChoices, complex_samples
from truescale.formats.samples.labels import words_of
from truescale.formats.samples.table import Doubt
from truescale.formats.tables.cells import (
    VALUES,
    Kind,
    NumberStyle,
    kind_of,
    mark_shown_by,
    open_mark_of,
    unit_after_numbers,
)
from truescale.formats.tables.headings import Headings, find_headings
from truescale.formats.tables.layout import Layout, Row, cell_at, find_layout
from truescale.formats.tables.stated import Stated
from truescale.formats.vocabulary import FREQUENCY_WORDS, SUMMARY_KEYS, key_of

HEAD_ROWS = 300
HEAD_CELLS = 4000
_SETTINGS_ROWS = 40


@dataclass(frozen=True)
class Field:
    """A column to read."""

    place: int
    style: NumberStyle | None
    """None for dates and clock times."""
    is_core: bool
    is_filled: bool
    """False for a column that has a name but nothing in the first rows."""


@dataclass(frozen=True)
class Plan:
    start: int
    fields: tuple[Field, ...]
    headings: Headings
    stated: Stated
    decimal: str
    labels: frozenset[str]
    """The keys of first cells that mark a row as no samples, wherever it stands."""
    caption: Row
    """A remark between the headings and the first samples."""
    notices: tuple[Notice, ...]


def _sampled_columns(body: Sequence[Row], layout: Layout, headings: Headings) -> dict[int, Kind]:
    """The core, and the columns that are filled only in some rows or further down, but are no settings."""
    columns = dict(layout.core)
    for place in range(max(len(headings.names), *map(len, body))):
        if place in columns:
            continue
        kinds = Counter(kind_of(cell_at(row, place)) for row in body)
        numbers = kinds[Kind.NUMBER] + kinds[Kind.MISSING]
        if 2 * kinds[Kind.COMPLEX] > numbers + kinds[Kind.TEXT]:
            is_sweep = FREQUENCY_WORDS & set(words_of(cell_at(headings.names, 0)))
            message = "it is a frequency response, not a signal. Export a transient analysis or a waveform."
            raise NeedsImportChoices(message) if is_sweep else complex_samples()
        labelled = sum(
            kind_of(cell_at(row, place)) in VALUES and kind_of(cell_at(row, place - 1)) is Kind.TEXT
            for row in body
            if place
        )
        is_named = bool(cell_at(headings.names, place))
        is_adjacent = place - 1 in columns or place + 1 in columns
        # One or two numbers under a name are a setting or a result, such as the mean beside the samples.
        is_filled = numbers >= max(1, min(len(body) / 2, 3 if is_named and is_adjacent else 20))
        if (is_filled and numbers > 2 * labelled + kinds[Kind.TEXT]) or (
            is_named and len(kinds) == 1 and kinds[Kind.EMPTY]
        ):
            columns[place] = Kind.NUMBER
    return dict(sorted(columns.items()))


def _shown_mark(cells: Sequence[str]) -> str:
    marks = Counter(filter(None, map(mark_shown_by, cells)))
    return marks.most_common(1)[0][0] if marks else ""


def _styles(
    cells: dict[int, list[str]], options: ImportOptions, separator: str
) -> tuple[dict[int, NumberStyle], str, list[Notice]]:
    chosen = DECIMAL_MARKS.get(options.decimal or "")
    shown = {place: chosen or _shown_mark(column) for place, column in cells.items()}
    common = Counter(filter(None, shown.values())).most_common(1)
    styles, notices = {}, list[Notice]()
    for place, column in cells.items():
        mark = shown[place]
        if not mark and (example := next(filter(open_mark_of, column), "")):
            mark, is_doubtful = _open_mark(column, example, common[0][0] if common else "", separator)
            if is_doubtful and not notices:
                reading = f"{NumberStyle(mark).parse(example):g}"
                message = f"{example} in column {place + 1} is read as {reading}."
                notices.append(Doubt("assumed-layout", f"{message} If that is wrong, set the decimal mark."))
        styles[place] = NumberStyle(mark, unit_after_numbers(column))
    used = Counter(style.decimal for style in styles.values() if style.decimal).most_common(1)
    return styles, used[0][0] if used else ".", notices


def _open_mark(column: Sequence[str], example: str, elsewhere: str, separator: str) -> tuple[str, bool]:
    """The decimal mark of a column whose every mark could group thousands, and whether it is in doubt."""
    mark = open_mark_of(example)
    # Beside 998, the likely meaning of 1,002 is a thousand and two.
    has_hundreds = any(cell.lstrip("+-").isdigit() and len(cell.lstrip("+-")) == 3 for cell in column)
    if mark == "." and not elsewhere and has_hundreds and separator != ",":
        return ",", True
    if mark == elsewhere or (mark == "." and not elsewhere):
        return mark, False
    if elsewhere:
        return elsewhere, not has_hundreds
    return ("." if has_hundreds else ","), has_hundreds or separator != ";"


def plan_table(rows: Sequence[Row], options: ImportOptions, separator: str = "") -> Plan:
    """For the first rows after any that the user skips. A spreadsheet has no separator."""
    check_limit(max(map(len, rows), default=0), MAX_COLUMNS, "columns")
    layout = find_layout(rows, options)
    headings = find_headings(rows, layout, separator == " ", options.header_rows is not None)
    body = [row for row in rows[layout.start :] if any(row)]
    columns = _sampled_columns(body, layout, headings)
    cells = {
        place: [cell_at(row, place) for row in body] for place, kind in columns.items() if kind is Kind.NUMBER
    }
    styles, decimal, notices = _styles(cells, options, separator)
    if layout.passed_over:
        message = (
            f"Rows of numbers above row {(options.skip_rows or 0) + layout.start + 1} are taken as settings."
        )
        notices.append(Doubt("skipped-rows", f"{message} If they are samples, set the header rows."))
    unnamed = [place for place in layout.core if place >= len(headings.names) > 0]
    if separator == "," and unnamed and all(cell.isdigit() for cell in cells.get(unnamed[-1], "x")):
        message = "The rows have more cells than the header has names, as if decimal commas had divided them."
        notices.append(Doubt("assumed-layout", f"{message} If so, export the table with another separator."))
    above = list(rows[: layout.start])
    if headings.names:
        # The names of the columns are no settings, though cells beside them may be.
        for index in range(headings.first_row, layout.start):
            above[index] = [cell * (place not in layout.core) for place, cell in enumerate(above[index])]
    filled = [place for place in columns if any(cell_at(row, place) for row in body)]
    stated = Stated(above, body[:_SETTINGS_ROWS], filled, separator == " ")
    labels = {key_of(row[0]) for row in rows[: layout.start] if row and kind_of(row[0]) is Kind.TEXT}
    fields = tuple(
        Field(place, styles.get(place), place in layout.core, place in filled) for place in columns
    )
    # Where settings stand beside the samples, a label does not mean that its row has none.
    has_side_labels = 0 not in columns and kind_of(cell_at(body[0], 0)) is Kind.TEXT
    marks = frozenset() if has_side_labels else frozenset((labels | SUMMARY_KEYS) - {""})
    last_above = rows[layout.start - 1] if headings.first_row < layout.start - 1 else []
    caption = last_above if len(last_above) == 1 < len(fields) else []
    return Plan(layout.start, fields, headings, stated, decimal, marks, caption, tuple(notices))
