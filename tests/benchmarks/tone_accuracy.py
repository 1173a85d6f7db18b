"""The accuracy figures in docs/measuring.md. Run with `python tests/benchmarks/tone_accuracy.py [TRIALS]`."""

import sys
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt
from tqdm import trange

sys.path.insert(0, str(Path(__file__).parents[1]))
from engine.measure.signals import by_frequency, coloured_noise, crowded_tones, measured, tone


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row), "|")


def repeat(trials):
    return trange(trials, leave=False, disable=None)


def tallest_bin(samples):
    magnitude = np.abs(np.fft.rfft(samples)) * 2 / len(samples)
    return magnitude.argmax(), magnitude.max()


def parabola(samples):
    """Through the decibels of the three tallest bins under a Hann window."""
    window = np.hanning(len(samples) + 1)[:-1]
    level = np.log(np.abs(np.fft.rfft(samples * window)) * 2 / window.sum() + 1e-300)
    peak = level.argmax()
    left, middle, right = level[peak - 1 : peak + 2]
    shift = (left - right) / (left - 2 * middle + right) / 2
    return peak + shift, np.exp(middle - (left - right) * shift / 4)


def one_tone(rng, trials):
    accuracy, coverage = [], []
    for length, noise in ((1024, 0), (64, 0.1), (1024, 0.01), (1024, 1)):
        errors, sds, phase_errors = [], [], []
        for _ in repeat(trials):
            cycles, phase = rng.uniform(0.1, 0.4) * length, rng.uniform(-np.pi, np.pi)
            samples = tone(length, cycles, 1, phase) + noise * rng.normal(size=length)
            row = measured(samples).tones[0]
            estimates = [tallest_bin(samples), parabola(samples), (row.frequency, row.amplitude)]
            errors.append(np.subtract(estimates, (cycles, 1)))
            if row.steady:
                phase_errors.append((*errors[-1][2], (row.phase_deg - np.degrees(phase) + 180) % 360 - 180))
                sds.append((row.frequency_sd, row.amplitude_sd, row.phase_sd_deg))
        rms = np.sqrt(np.mean(np.square(errors), axis=0)).T
        bounds = noise * np.sqrt([24 / length / (2 * np.pi) ** 2, 2 / length])
        for name, own, bound in zip(("frequency, bins", "amplitude"), rms, bounds, strict=True):
            accuracy.append([length, noise, name, *own, f"{own[2] / bound:.2f}" if noise else ""])
        if noise:
            held = 100 * np.mean(np.abs(phase_errors) < 1.96 * np.array(sds), axis=0)
            coverage.append([length, noise, *held, f"{100 * len(sds) / trials:.1f}"])
    header = ["N", "σ", "RMS error of", "tallest bin", "parabola", "Truescale", "÷ bound"]
    table("One tone of amplitude 1 in white noise", header, accuracy)
    header = ["N", "σ", "frequency", "amplitude", "phase", "marked steady"]
    table("Percent of records whose truth is within 1.96 sd", header, coverage)


def eight_tones(rng, trials):
    rows = []
    for decades, noise in ((0, 0), (5, 0), (0, 0.01), (0, 0.1)):
        errors = []
        for _ in repeat(trials):
            length = int(rng.choice([64, 65, 80, 127, 1000, 4096]))
            cycles, amplitudes = crowded_tones(rng, length, 8), 10 ** rng.uniform(-decades, 0, 8)
            samples = sum(map(tone, [length] * 8, cycles, amplitudes, rng.uniform(-np.pi, np.pi, 8)))
            found = by_frequency(measured(samples + rng.normal() + noise * rng.normal(size=length)))
            if [row.steady for row in found] == [True] * 8:
                frequency, amplitude = np.array([(row.frequency, row.amplitude) for row in found]).T
                errors.append((np.abs(frequency - cycles).max(), np.abs(amplitude / amplitudes - 1).max()))
        rows.append([f"{20 * decades} dB", noise, f"{len(errors)} of {trials}", *np.max(errors, axis=0)])
    header = ["range of amplitudes", "σ", "just those eight", "worst frequency, bins", "worst amplitude"]
    table("Eight tones and DC, down to 2.5 bins apart, N from 64 to 4096", header, rows)


def false_alarms(rng, trials):
    steep = butter(8, 0.2, output="sos")
    sources = {
        "white": lambda length: rng.normal(size=length),
        "pink": lambda length: coloured_noise(rng, length, 1),
        "brown": lambda length: np.cumsum(rng.normal(size=length)),
        "white, cut steeply at F/10": lambda length: sosfilt(steep, rng.normal(size=length + 500))[500:],
    }
    rows = []
    for name, source in sources.items():
        for length in (64, 512, 4096):
            results = [measured(source(length)) for _ in repeat(trials)]
            counts = [sum(bool(result.tones) for result in results)]
            for check in ("stationary", "clipping"):
                counts.append(sum(result.checks[check].status == "warn" for result in results))
            rows.append([name, length, *(100 * count / trials for count in counts)])
    table(
        "Percent of noise records with a false alarm", ["noise", "N", "tone", "stationary", "clipping"], rows
    )


def false_alarms_on_a_tone(rng, trials):
    rows = []
    for length, noise in ((80, 0.1), (1024, 1)):
        warned = []
        for _ in repeat(trials):
            samples = tone(length, rng.integers(5, length // 2 - 4), 1, rng.uniform(-np.pi, np.pi))
            checks = measured(samples + noise * rng.normal(size=length)).checks
            warned.append([check.status == "warn" for _, check in checks.items()])
        rows.append([length, noise, *(100 * np.mean(warned, axis=0))])
    header = ["N", "σ", "periodic", "stationary", "window", "clipping"]
    table("Percent of records of whole cycles in white noise with a false alarm", header, rows)


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 600
    one_tone(np.random.default_rng(1), count)
    eight_tones(np.random.default_rng(2), count // 4)
    false_alarms(np.random.default_rng(3), count)
    false_alarms_on_a_tone(np.random.default_rng(4), count)
