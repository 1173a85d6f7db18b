"""Test signals, and whole processes timed from outside."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import numpy as np
import soundfile

RATE = 48000


def recording(folder, hours):
    """Stereo 16-bit tones in noise, read once so that every contestant finds it in the page cache."""
    path = folder / f"{hours}h.wav"
    if not path.exists():
        t = np.arange(60 * RATE) / RATE
        tones = np.column_stack([0.5 * np.sin(2 * np.pi * 1000 * t), 0.25 * np.sin(2 * np.pi * 440 * t)])
        random, minute = np.random.default_rng(0), np.rint(32768 * tones).astype(np.int16)
        with soundfile.SoundFile(path, "w", RATE, 2, "PCM_16", format="WAV" if hours < 6 else "RF64") as file:
            for _ in range(60 * hours):
                file.write(minute + random.integers(-500, 501, minute.shape, dtype=np.int16))
        os.sync()
    with path.open("rb") as file:
        while file.read(1 << 22):
            pass
    return path


@dataclass
class Outcome:
    seconds: float
    first_line_seconds: float
    megabytes: float
    output: str


def timed(*words):
    """Python with these arguments, and with settings of its own."""
    environment = {**os.environ, "XDG_CONFIG_HOME": os.devnull, "XDG_DATA_HOME": os.devnull}
    started = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *map(str, words)], stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        first = process.stdout.readline()
        first_line_seconds = time.perf_counter() - started
        output = first + process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status:
        raise RuntimeError(f"{words} failed")
    return Outcome(time.perf_counter() - started, first_line_seconds, usage.ru_maxrss * 1024 / 1e6, output)


def median_run(repeats, *words):
    runs = [timed(*words) for _ in range(repeats)]
    middle = statistics.median_low(each.first_line_seconds for each in runs)
    return next(each for each in runs if each.first_line_seconds == middle)
