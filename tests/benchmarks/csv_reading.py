"""Reading a CSV file of two million rows, against `pandas.read_csv` on the same file."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from truescale.formats.reading import read

ROWS = 2_000_000
RATE = 48_000
ROUNDS = 5


def _write(path: Path, formats: list[str], header: str) -> None:
    times = np.arange(ROWS) / RATE
    noise = np.random.default_rng(0).normal(size=(ROWS, len(formats) - 1))
    np.savetxt(path, np.column_stack([times, noise]), formats, ",", header=header, comments="")


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _ratio(path: Path) -> float:
    recording = read(path)
    assert (recording.samples, round(recording.sample_rate), recording.warnings) == (ROWS, RATE, ())
    pairs = [(_seconds(lambda: read(path)), _seconds(lambda: pd.read_csv(path))) for _ in range(ROUNDS)]
    ours, theirs = np.min(pairs, axis=0)
    return float(ours / theirs)


def run(folder: Path) -> list[tuple[str, float, str]]:
    """What was measured, our time over that of pandas, and the target."""
    tables = {
        "time and two channels": (["%.9e", "%.6e", "%.6e"], "Time (s),A (V),B (V)"),
        "rounded time and one channel": (["%.6f", "%.4f"], "Time (s),A (V)"),
    }
    results = []
    for name, (formats, header) in tables.items():
        path = folder / "two-million-rows.csv"
        _write(path, formats, header)
        results.append((f"2,000,000 CSV rows, {name}: time against pandas.read_csv", _ratio(path), "≤ 1.5"))
        path.unlink()
    return results


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for what, ratio, target in run(Path(scratch)):
            print(f"{what}: {ratio:.2f} (target {target})")
