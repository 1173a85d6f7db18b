"""Reading a CSV file of two million rows, against `pandas.read_csv` on the same file."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from truescale.formats.reading import read

ROWS = 2_000_000
RATE = 48_000
ROUNDS = 9


def _write(path: Path, formats: list[str], header: str) -> None:
    times = np.arange(ROWS) / RATE
    noise = np.random.default_rng(0).normal(size=(ROWS, len(formats) - 1))
    np.savetxt(path, np.column_stack([times, noise]), formats, ",", header=header, comments="")


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _pandas_on_one_core(path: Path) -> None:
    with pd.option_context("mode.max_threads", 1):
        pd.read_csv(path)


def _median_seconds(path: Path) -> np.ndarray:
    recording = read(path)
    assert (recording.samples, round(recording.sample_rate), recording.warnings) == (ROWS, RATE, ())
    readers = (read, pd.read_csv, _pandas_on_one_core)
    return np.median([[_seconds(partial(reader, path)) for reader in readers] for _ in range(ROUNDS)], axis=0)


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
        ours, theirs, on_one_core = _median_seconds(path)
        results.append((f"CSV, {name}, over pandas ({ours:.2f} s, {theirs:.2f} s)", ours / theirs, "≤ 1.5"))
        results.append(("the same, over pandas held to one thread", ours / on_one_core, ""))
        path.unlink()
    return results


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for what, ratio, target in run(Path(scratch)):
            print(f"{what}: {ratio:.2f} (target {target})")
