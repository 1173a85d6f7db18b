"""THD, SNR and their kin, from the fitted tones and the power that they leave."""

import math

import numpy as np

from truescale.engine.arrays import Floats
from truescale.engine.measure.findings import Findings
from truescale.engine.measure.harmonics import THD_HARMONICS, Series
from truescale.engine.measure.humps import Hump
from truescale.engine.measure.plotted import Plotted
from truescale.engine.measure.results import Distortion

_ROUNDING = 1e-32
"""The power of double-precision rounding against the signal's. It keeps every ratio finite."""
_BACKGROUND_BINS = 32


def measure_distortion(findings: Findings, series: Series, plotted: Plotted, rest: Floats) -> Distortion:
    """`rest` is the weighted mean square in each bin of the leftover."""
    rest = _without_humps(findings, rest)
    powers = {tone: findings.power(tone) * plotted.gain(tone.cycles) ** 2 for tone in findings.tones}
    signal = powers.pop(series.fundamental)
    # An unsteady tone of few cycles spreads over the very bins that would show its harmonics and the noise.
    fundamental = series.fundamental
    if not signal or (isinstance(fundamental, Hump) and fundamental.body[1] > 2 * fundamental.cycles):
        return Distortion()
    counted = [tone for tone in powers if series.numbers.get(tone, math.inf) <= THD_HARMONICS]
    faint, resolvable = _unlisted_harmonics(findings, series, rest)
    harmonics = sum(powers[tone] for tone in counted) + faint
    # The fit took three numbers' worth of noise with each tone.
    spare = findings.length - 1
    noise = (float(rest.sum()) - faint) * spare / max(spare - 3 * len(findings.lines), 1)
    noise += sum(power for tone, power in powers.items() if tone not in counted)
    spur = max([float(rest.max()), *powers.values()])

    def below_signal(power: float) -> float:
        return -10 * math.log10(max(power / signal, _ROUNDING))

    sinad = below_signal(noise + harmonics)
    # At a third or a half of the sample rate every harmonic lands on DC or on the fundamental.
    has_room = any(min(place, abs(place - fundamental.cycles)) >= 0.5 for place in series.places)
    thd = -below_signal(max(harmonics, resolvable)) if has_room else None
    return Distortion(thd, -sinad, below_signal(noise), sinad, below_signal(spur), (sinad - 1.76) / 6.02)


def _without_humps(findings: Findings, rest: Floats) -> Floats:
    """Fill each unsteady tone's bins with the noise beside them."""
    rest = rest.copy()
    for hump in findings.humps:
        span = findings.leftover.span(*hump.body)
        beside = np.append(rest[: span.start][-_BACKGROUND_BINS:], rest[span.stop :][:_BACKGROUND_BINS])
        rest[span] = np.minimum(_background(findings, beside), rest[span].mean()) if len(beside) else 0
    return rest


def _background(findings: Findings, powers: Floats) -> float:
    is_averaged = findings.leftover.values is None
    return float(np.median(powers)) / (1 if is_averaged else math.log(2))


def _unlisted_harmonics(findings: Findings, series: Series, rest: Floats) -> tuple[float, float]:
    """The power above the noise at harmonics too faint to be listed, and the noise in one bin at each."""
    leftover, fundamental = findings.leftover, series.fundamental
    listed = set(series.numbers.values())
    taken = [0.0, *(place for n, place in enumerate(series.places, 1) if n in listed)]
    excess = resolvable = 0.0
    for n, place in enumerate(series.places, 1):
        if min(abs(place - other) for other in taken) < 0.5:
            continue
        taken.append(place)
        reach = 1.5 * leftover.spacing + (2 * n * fundamental.spread if isinstance(fundamental, Hump) else 0)
        wide = reach + _BACKGROUND_BINS * leftover.spacing
        own = rest[leftover.span(place - reach, place + reach)]
        background = _background(findings, rest[leftover.span(place - wide, place + wide)])
        excess += float(own.sum()) - background * len(own)
        resolvable += background / leftover.spacing
    return min(max(excess, 0.0), float(rest.sum()) / 2), resolvable
