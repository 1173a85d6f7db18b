"""Tones that waver, swell or die away: narrow humps of power that no steady tones account for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from truescale.engine.arrays import Complexes, Floats
from truescale.engine.measure.floor import regions
from truescale.engine.measure.lines import Line
from truescale.engine.measure.strip import HANN_ENBW, Strip, hann, rectangular, squared
from truescale.engine.progress import Progress

STEADY_WITHIN = 0.01
"""A tone is steady if it departs from a sinusoid by less than this share of its amplitude, as RMS."""
_WIDEST = 0.03
"""A hump whose spread exceeds this share of its frequency is a band of noise or a sweep."""
_WINDOW_VARIANCE = 1 / 3
_METHOD_ERROR = 0.005
_LEAKAGE_BINS = 9


@dataclass(frozen=True)
class Hump:
    cycles: float
    spread: float
    amplitude: float
    amplitude_sd: float
    core: tuple[float, float]
    """The range that holds 99 % of the power."""
    body: tuple[float, float]
    """The range over which the power was summed."""

    def holds(self, line: Line, margin: float) -> bool:
        return self.core[0] - margin <= line.cycles <= self.core[1] + margin

    def is_ripple_on(self, lines: Sequence[Line], margin: float) -> bool:
        held = math.hypot(*(line.amplitude for line in lines if self.holds(line, margin)))
        return self.amplitude < STEADY_WITHIN * held


@dataclass(frozen=True, eq=False)
class Leftover:
    """The spectrum of what steady tones leave, as squared amplitudes that add up across bins."""

    first: int
    spacing: float
    """Cycles per selection from one bin to the next."""
    power: Floats
    """Weighs all samples alike, and so leaks."""
    tapered: Floats
    """Hardly leaks, but slights the two ends of the selection."""
    values: Complexes | None = None
    """The bins behind `power`, where it is not an average."""

    @classmethod
    def of(cls, strip: Strip) -> "Leftover":
        values = rectangular(strip.values)
        power, tapered = squared(values), squared(hann(strip.values)) / HANN_ENBW
        if 2 * strip.last == strip.length:
            power[-1] /= 2
            tapered[-1] /= 2
        return cls(strip.first, 1.0, power, tapered, values)

    @property
    def cycles(self) -> Floats:
        return np.arange(self.first, self.first + len(self.power), dtype=np.float64) * self.spacing

    def without_leakage(self) -> Floats:
        """`power`, but `tapered` wherever that shows most of it to have leaked in."""
        around = np.ones(min(_LEAKAGE_BINS, len(self.power)))
        leaked = np.convolve(self.power, around, "same") > 4 * np.convolve(self.tapered, around, "same")
        return np.where(leaked, self.tapered, self.power)

    def span(self, low: float, high: float) -> slice:
        start = max(math.ceil(low / self.spacing - 1e-6) - self.first, 0)
        return slice(start, max(math.floor(high / self.spacing + 1e-6) - self.first + 1, start))


def separate_unsteady(
    lines: list[Line], leave: Callable[[list[Line]], Leftover], faintest: float, progress: Progress
) -> tuple[list[Line], list[Hump], Leftover]:
    """Find the humps in what `leave` leaves. A line with a hump around it becomes part of the hump."""
    while True:
        leftover = leave(lines)
        humps = [hump for hump in find_humps(leftover, faintest, progress) if not hump.is_ripple_on(lines, 2)]
        steady = [line for line in lines if not any(hump.holds(line, 2) for hump in humps)]
        if len(steady) == len(lines):
            return lines, humps, leftover
        lines = steady


def find_humps(leftover: Leftover, faintest: float, progress: Progress) -> list[Hump]:
    found: list[tuple[int, int, Floats]] = []
    taken = np.zeros(len(leftover.power), dtype=bool)
    # A tone that dies away at once is hidden by a taper, so look without one as well.
    for power in (leftover.tapered, leftover.power):
        progress(0)
        for start, stop in regions(power, leftover.first, faintest**2):
            if not taken[start:stop].any():
                found.append((start, stop, power))
                taken[max(2 * start - stop, 0) : 2 * stop - start] |= power is leftover.power
                taken[start:stop] = True
    found.sort(key=lambda region: region[0])
    middles = [(left[1] + right[0]) // 2 for left, right in pairwise(found)]
    borders = [0, *middles, len(taken)]
    humps = []
    for index, (start, stop, power) in enumerate(found):
        progress(index / len(found))
        humps.append(_hump(leftover, power, slice(start, stop), slice(borders[index], borders[index + 1])))
    return [hump for hump in humps if hump and hump.amplitude > faintest]


def _hump(leftover: Leftover, power: Floats, region: slice, territory: slice) -> Hump | None:
    bins, weight = np.arange(region.start, region.stop), power[region] / power[region].sum()
    centre = float(weight @ bins)
    edges = np.arange(region.start, region.stop + 1) - 0.5
    low, lower, upper, high = np.interp([0.005, 0.25, 0.75, 0.995], np.append(0, weight.cumsum()), edges)
    position = leftover.first + centre
    if (upper - lower) / 1.35 > max(min(2.5, 0.2 * position), _WIDEST * position):
        return None
    # The stronger the hump, the further out its skirts are worth more than the noise among them.
    width = len(bins)
    around = power[max(region.start - 4 * width, 0) : region.stop + 4 * width]
    strength = math.sqrt(power[region].sum() / max(float(np.median(around)), 1e-300))
    pad = round(min(max(strength / 2, width / 2 + 2), max(position / 4, 24) + width))
    outer = slice(max(region.start - 2 * pad, territory.start), min(region.stop + 2 * pad, territory.stop))
    start = (outer.start + region.start) // 2 if outer.start else 0
    stop = (outer.stop + region.stop) // 2 if outer.stop < len(power) else len(power)
    total, sd = _power_in(leftover, centre, slice(start, stop), outer)
    if total <= 2 * sd:
        return None
    spread = math.sqrt(max(float(weight @ (bins - centre) ** 2) - _WINDOW_VARIANCE, 0.01))
    amplitude = math.sqrt(total)

    def cycles(index: float) -> float:
        return float((leftover.first + index) * leftover.spacing)

    return Hump(
        cycles(centre),
        spread * leftover.spacing,
        amplitude,
        math.hypot(sd / (2 * amplitude), _METHOD_ERROR * amplitude),
        (cycles(low), cycles(high)),
        (cycles(start), cycles(stop - 1)),
    )


def _power_in(leftover: Leftover, centre: float, body: slice, outer: slice) -> tuple[float, float]:
    """The squared amplitude in `body` and its deviation, less the background that the flanks show."""
    flanks = np.r_[outer.start : body.start, body.stop : outer.stop]
    inside, beside, skirts = leftover.power[body], leftover.power[flanks], 0.0
    if leftover.values is not None and len(flanks) >= 6:
        # The hump's own leakage falls as 1/distance. That of distant tones is nearly level here.
        sides = [edge for edge, end in ((body.start, outer.start), (body.stop, outer.stop)) if edge != end]
        shapes = np.stack([1 / (flanks - centre), np.full(len(flanks), len(sides) - 1.0)], axis=1)
        weights = np.linalg.lstsq(shapes, leftover.values[flanks])[0]
        if len(sides) == 2:
            inside = squared(leftover.values[body] - weights[1])
        beside = squared(leftover.values[flanks] - shapes @ weights)
        skirts = abs(weights[0]) ** 2 * sum(1 / max(abs(edge - 0.5 - centre), 1) for edge in sides)
    noise = min(float(beside.mean()), 1.5 * float(np.median(beside))) if len(flanks) else 0.0
    total = float(inside.sum()) - noise * len(inside) + skirts
    background = noise * len(inside) * math.sqrt(1 / len(inside) + 1 / max(len(flanks), 1))
    cross = math.sqrt(2 * noise * max(total, 0) / leftover.spacing)
    return total, math.hypot(background, cross, skirts / 4)
