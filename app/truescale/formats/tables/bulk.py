"""Parse many lines of plain numbers at once."""

import io
import re
from typing import Any

import numpy as np

from truescale.engine.arrays import Floats
from truescale.formats.tables.clocks import DAY
from truescale.formats.tables.layout import is_comment
from truescale.formats.tables.plan import Plan
from truescale.formats.vocabulary import key_of

_MISSING = ["", " ", "NaN", "nan", "NAN", "NA", "N/A", "#N/A", "null", "∞", "-∞", "[-inf]"]
_ISO_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:?00)?")
_NUMPY_EPOCH = np.datetime64("2000-01-01", "ns")


def parse_in_bulk(text: str, plan: Plan, separator: str) -> list[Floats] | None:
    """None unless every line is plain, so that the result is that of reading row by row."""
    import pandas as pd

    styles = [field.style for field in plan.fields if field.style]
    marks = {style.decimal for style in styles if style.decimal} or {"."}
    has_clock = len(styles) < len(plan.fields)
    if (
        len(marks) > 1
        or separator in marks
        or any(style.unit for style in styles)
        or (has_clock and separator == " ")
    ):
        return None
    data = text.encode("utf-8", errors="replace")
    if b"\0" in data or (b'"' in data and data.count(b'"') % 2):
        return None
    places = [field.place for field in plan.fields]
    # A first line of full width lets the others be shorter.
    widest = separator.join(["0"] * (places[-1] + 1)).encode() + b"\n"
    # The first column is read even if it holds no samples, as a label there may disqualify its row.
    types: dict[int, Any] = {0: object} if plan.labels else {}
    types |= {field.place: np.float64 if field.style else object for field in plan.fields}
    try:
        frame = pd.read_csv(
            io.BytesIO(widest + data),
            sep=r"\s+" if separator == " " else separator,
            header=None,
            usecols=sorted(types),
            dtype=types,
            decimal=marks.pop(),
            na_values=_MISSING,
            keep_default_na=False,
            skip_blank_lines=len(places) > 1,
            low_memory=False,
            # The fast converter counts leading zeros among its 17 digits.
            float_precision="round_trip" if b"00000000000" in data[:4096] else None,
        )
    except (ValueError, TypeError):
        return None
    if places[0] and plan.labels and _has_label(frame[0][1:], plan):
        return None
    columns = [
        frame[field.place].to_numpy()[1:] if field.style else _iso_clock(frame[field.place].to_numpy()[1:])
        for field in plan.fields
    ]
    parsed = [column for column in columns if column is not None]
    # Rows that start empty need judging: they may be blank lines or a footer.
    return parsed if len(parsed) == len(columns) and not np.isnan(parsed[0]).any() else None


def _has_label(cells: Any, plan: Plan) -> bool:
    return any(key_of(cell) in plan.labels or is_comment([cell.strip()]) for cell in cells.dropna().unique())


def _iso_clock(cells: Any) -> Floats | None:
    """As rows of `parse_clock`, for the one form that NumPy reads in bulk."""
    if not len(cells) or not all(isinstance(cell, str) and _ISO_STAMP.fullmatch(cell) for cell in cells):
        return None
    if cells[0].endswith("Z") or "+" in cells[0] or "+" in cells[-1]:
        cells = [cell.removesuffix("Z").partition("+")[0] for cell in cells]
    elif any(cell.endswith("Z") or "+" in cell for cell in cells):
        return None
    try:
        nanoseconds = (np.array(cells, dtype="datetime64[ns]") - _NUMPY_EPOCH).astype(np.int64)
    except ValueError:
        return None
    days, rest = np.divmod(nanoseconds, DAY * 10**9)
    return np.column_stack([days, days, rest / 1e9])
