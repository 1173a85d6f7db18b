"""Tell time, index and frequency columns from signals."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from truescale.engine.arrays import Floats
from truescale.engine.notice import Notice
from truescale.engine.options import position_of
from truescale.errors import SettingsError
from truescale.formats import vocabulary as words
from truescale.formats.import_options import NO_TIME_COLUMN, ImportOptions
from truescale.formats.samples.labels import is_unit, words_of
from truescale.formats.samples.stamps import even_spacing, is_descending, typical_step
from truescale.formats.samples.table import Column, Doubt, Table

_JUDGED_ROWS = 1 << 16
_SMALLEST_EPOCH = 1e9


class Role(Enum):
    SIGNAL = auto()
    TIME = auto()
    PRESUMED_TIME = auto()
    INDEX = auto()
    FREQUENCY = auto()
    UNUSED = auto()


@dataclass
class Roles:
    by_column: dict[Column, Role] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def having(self, *roles: Role) -> list[Column]:
        return [column for column, role in self.by_column.items() if role in roles]


def head_of(column: Column) -> Floats:
    """The first finite values, in ascending order if they mostly descend."""
    values = column.raw.read(0, min(column.raw.length, _JUDGED_ROWS))
    values = values[np.isfinite(values)]
    return values[::-1] if is_descending(values) else values


def seconds_per_unit(column: Column) -> float | None:
    """From its unit, or from a word such as the one in `time_ms` or `seconds_elapsed`."""
    if column.is_clock:
        return 1.0
    if column.unit:
        return words.SECONDS_PER_UNIT.get(column.unit.lower())
    named = words_of(column.name)
    named += [
        word.removeprefix(stem) for word in named for stem in ("timestamp", "time") if word != stem + "s"
    ]
    return next((words.SECONDS_PER_UNIT[word] for word in named if word in words.SECONDS_PER_UNIT), None)


def _backward_share(head: Floats) -> float:
    steps = np.diff(head)
    return float(np.count_nonzero(steps < 0) / np.count_nonzero(steps)) if steps.any() else 1.0


def _counts_rows(head: Floats) -> bool:
    steps = np.diff(head)
    is_whole = bool(np.all(head == np.rint(head))) and len(head) > 1 and abs(head[0]) < _SMALLEST_EPOCH
    return is_whole and bool(np.mean(steps == 1) >= 0.7)


def _role_by_name(column: Column) -> Role | None:
    name = column.name.rpartition(".")[2] if re.fullmatch(r"\S+\.\w+", column.name) else column.name
    key, named = words.key_of(name * column.is_named), words_of(name * column.is_named)
    timed = seconds_per_unit(column) is not None
    if column.is_clock or (key in words.TIME_KEYS and (timed or not column.unit) and key not in ("tt", "ts")):
        return Role.TIME if len(head := head_of(column)) < 2 or np.ptp(head) else Role.UNUSED
    if words.key_of(column.unit) in words.INDEX_KEYS - {"counter"} or (
        not column.unit and (key in words.INDEX_KEYS or column.name == "#")
    ):
        return Role.INDEX if _counts_rows(head_of(column)) else None
    if not timed and is_unit(column.unit):
        return None
    is_bare_unit = len(key) > 1 and key in words.SECONDS_PER_UNIT and key not in ("min", "hr", "us", "ps")
    if (timed and (column.unit or "t" in named)) or is_bare_unit or words.TIME_WORDS & set(named):
        # Time may start again in each run, but a duration that is measured goes up and down.
        is_stated = column.number == 1 and timed
        return Role.TIME if _backward_share(head_of(column)) <= (0.34 if is_stated else 0.05) else None
    if name == "t" and not column.unit and _backward_share(head_of(column)) <= 0.05:
        return Role.TIME
    return None


def _is_frequency_axis(column: Column, table: Table) -> bool:
    unit = column.unit or table.axis_unit
    is_named = unit.endswith(("Hz", "rad/s", "cycles/sample", "Frequency")) or bool(
        words.FREQUENCY_WORDS & set(words_of(column.name))
    )
    return is_named and _backward_share(head_of(column)) <= 0.05


def _role_by_values(column: Column, table: Table, is_first: bool) -> Role | None:
    """For a column whose name, if any, leaves it open."""
    key = words.key_of(column.name)
    is_open = not column.is_named or key in words.AXIS_KEYS | words.TIME_KEYS
    if column.unit or not (is_open or key in words.LETTER_INDEX_KEYS):
        return None
    head = head_of(column)
    if len(head) < 2 or _backward_share(head) > 0:
        return None
    is_timed = table.axis_unit.lower() in words.SECONDS_PER_UNIT and not column.rate
    if _counts_rows(head) and not is_timed:
        return Role.INDEX if is_first else None
    rises = column.raw.read(0, 1)[0] <= head[0] and np.mean(np.diff(head) > 0) > 0.9
    is_even = even_spacing(head) is not None and len(np.unique(head)) >= min(len(head), 5)
    return Role.PRESUMED_TIME if is_open and (is_even or (rises and is_first)) else None


def _mostly_even(column: Column) -> bool:
    steps = np.diff(head_of(column))
    step = typical_step(steps)
    return len(steps) > 2 and step > 0 and bool(np.mean(np.abs(steps - step) <= 0.01 * step) >= 0.95)


def _says_time(column: Column) -> bool:
    named = set(words_of(column.name))
    return (
        column.is_clock
        or words.key_of(column.name) in words.TIME_KEYS
        or bool(named & {*words.TIME_WORDS, "t"})
    )


def _spans_the_same_time(column: Column, axis: Column) -> bool:
    own, other = head_of(column), head_of(axis)
    if min(len(own), len(other)) < 2 or _backward_share(own) > 0.05:
        return False
    tick, span = (
        size * (seconds_per_unit(axis) or 1) for size in (typical_step(np.diff(other)), np.ptp(other))
    )
    return bool(abs(np.ptp(own) * (seconds_per_unit(column) or 1) - span) <= tick + 0.01 * span)


def _check_against_named_time(roles: Roles, table: Table) -> None:
    """A column in seconds may be a delay that grows, and one called T may be elapsed time."""
    axis = next(filter(_says_time, roles.having(Role.TIME)), None)
    if axis is None and _is_frequency_axis(table.columns[0], table):
        roles.by_column.update(dict.fromkeys(roles.having(Role.TIME), Role.SIGNAL))
    for column in table.columns[:-1] if axis else ():
        if axis and column.name == "T" and not column.unit and _spans_the_same_time(column, axis):
            roles.by_column[column] = Role.TIME
    for column in roles.having(Role.TIME):
        if axis and column.unit and not (_says_time(column) or _spans_the_same_time(column, axis)):
            roles.by_column[column] = Role.SIGNAL


def _guess(table: Table) -> Roles:
    roles = Roles(
        {column: (column.may_be_axis and _role_by_name(column)) or Role.SIGNAL for column in table.columns}
    )
    by_number = {column.number: column for column in table.columns}
    _check_against_named_time(roles, table)
    has_time = bool(roles.having(Role.TIME))
    for column in table.columns:
        if roles.by_column[column] is not Role.SIGNAL or not column.may_be_axis:
            continue
        before = by_number.get(column.number - 1)
        is_first = all(
            roles.by_column[other] is Role.INDEX for other in table.columns[: table.columns.index(column)]
        )
        could_lead = (
            is_first or before is None or words.key_of(column.name) in ("x", "f", "freq", "frequency")
        )
        if could_lead and not has_time and _is_frequency_axis(column, table):
            roles.by_column[column] = Role.FREQUENCY
        elif could_lead and column is not table.columns[-1]:
            role = _role_by_values(column, table, is_first)
            if role is Role.INDEX or (role and not has_time):
                roles.by_column[column] = role or Role.SIGNAL
    _drop_copies_of_time(roles)
    return roles


def _drop_copies_of_time(roles: Roles) -> None:
    for axis in roles.having(Role.PRESUMED_TIME)[:1]:
        stamps = head_of(axis)
        for column in roles.having(Role.SIGNAL)[:-1]:
            if not column.is_named and np.array_equal(head_of(column), stamps):
                roles.by_column[column] = Role.UNUSED


def _chosen_column(table: Table, wanted: str | int) -> Column:
    names = [""] * max(column.number for column in table.columns)
    for column in table.columns:
        with_unit = (f"{column.name} ({column.unit})", f"{column.name} [{column.unit}]")
        names[column.number - 1] = str(wanted) if wanted in with_unit else column.name
    number = position_of(wanted, names, "column") + 1
    for column in table.columns:
        if column.number == number:
            return column
    raise SettingsError(f"Column {number} holds neither numbers nor times. Choose another time column.")


def assign_roles(table: Table, options: ImportOptions) -> Roles:
    if str(options.time_column or "").lower() == NO_TIME_COLUMN:
        return Roles({column: Role.UNUSED if column.is_clock else Role.SIGNAL for column in table.columns})
    if options.time_column is not None:
        chosen = _chosen_column(table, options.time_column)
        roles = Roles(
            {column: Role.UNUSED if _role_by_name(column) else Role.SIGNAL for column in table.columns}
        )
        roles.by_column[chosen] = Role.TIME
        return roles
    roles = _guess(table)
    first = next(iter(roles.having(Role.SIGNAL)), None)
    has_axis = roles.having(Role.TIME, Role.PRESUMED_TIME, Role.FREQUENCY)
    if first and first.may_be_axis and len(table.columns) > 1 and not has_axis and _mostly_even(first):
        message = (
            f"{first.title} changes in even steps, yet is read as a signal. If it is time, choose it as such."
        )
        roles.notices.append(Doubt("assumed-layout", message))
    return roles
