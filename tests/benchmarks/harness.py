"""Test signals, and whole processes timed from outside."""

import os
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


# A child's peak memory starts at its parent's, so a small go-between starts it and reports.
GO_BETWEEN = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(bool(status))
"""


def timed(*words):
    """Python with these arguments, and with none of the user's settings."""
    environment = {**os.environ, "XDG_CONFIG_HOME": os.devnull, "XDG_DATA_HOME": os.devnull}
    command = [sys.executable, "-S", "-c", GO_BETWEEN, *map(str, words)]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        first = process.stdout.readline()
        first_line_seconds = time.perf_counter() - started
        *lines, kibibytes = (first + process.stdout.read()).splitlines()
    if process.returncode:
        raise RuntimeError(f"{words} failed")
    return Outcome(
        time.perf_counter() - started, first_line_seconds, int(kibibytes) * 1024 / 1e6, "\n".join(lines)
    )


def median_runs(repeats, *commands):
    """The commands take turns, so that a change in the machine's speed falls on all alike."""
    rounds = [[timed(*words) for words in commands] for _ in range(repeats)]
    return [
        sorted(runs, key=lambda run: run.first_line_seconds)[repeats // 2]
        for runs in zip(*rounds, strict=True)
    ]
