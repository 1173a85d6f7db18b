"""The real window, against a bare pyqtgraph one and against Spek."""

import json
import shutil
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
import soundfile
from harness import median_runs, recording, timed

PROBE, BARE = (Path(__file__).with_name(name) for name in ("probe.py", "bare_window.py"))


def spek_seconds(path):
    """Spek says nothing when it is done, so this is when it last used the processor."""
    started = busy_until = time.perf_counter()
    with subprocess.Popen(["spek", path], stderr=subprocess.DEVNULL) as spek:
        ticks = 0
        while time.perf_counter() - busy_until < 1.5:
            time.sleep(0.05)
            before, ticks = ticks, sum(map(int, Path(f"/proc/{spek.pid}/stat").read_text().split()[13:15]))
            if ticks - before > 1:
                busy_until = time.perf_counter()
        spek.kill()
    return busy_until - started


def result(*words):
    return json.loads(timed(*words).output.splitlines()[-1])


def run(folder):
    hour = recording(folder, 1)
    runs = [(timed(PROBE, "open", hour), spek_seconds(hour) if shutil.which("spek") else 0) for _ in range(5)]
    opened = max((each for each, _ in runs), key=lambda each: each.megabytes)
    if spek := statistics.median(seconds for _, seconds in runs):
        ours = statistics.median(each.first_line_seconds for each, _ in runs)
        yield f"window on the hour, time over Spek's ({ours:.2f} s, {spek:.2f} s)", ours / spek, "< 1"
    yield "window on the hour, with its tone table, MB", opened.megabytes, "≤ 400"
    ours, bare = (each.first_line_seconds for each in median_runs(11, (PROBE, "launch"), (BARE,)))
    yield f"launch, over the bare window's ({ours:.2f} s, {bare:.2f} s)", ours / bare, "≤ 1.5"
    bare = result(BARE, "redraw")
    for length, ours in result(PROBE, "sliders").items():
        yield (
            f"slider at N = {length}, over the bare redraw ({1000 * ours:.1f} ms, {1000 * bare:.1f} ms)",
            ours / bare,
            "≤ 1.5",
        )
    yield from responsiveness(folder, hour)
    clips = [folder / f"clip{number}.wav" for number in range(3)]
    for number, clip in enumerate(clips):
        soundfile.write(clip, 0.5 * np.cos(np.arange(48000) / (number + 2)), 48000)
    for what, (before, after) in result(PROBE, "endurance", *clips).items():
        yield f"memory after {what}, over before ({after:.0f} MB, {before:.0f} MB)", after / before, "flat"


def responsiveness(folder, hour):
    table, t = folder / "rows.csv", np.arange(2_000_000) / 1e6
    if not table.exists():
        np.savetxt(
            table, np.column_stack([t, np.sin(6000 * t)]), "%.6f", ",", header="time (s),u (V)", comments=""
        )
    runs = [result(PROBE, "responsiveness", hour, table) for _ in range(3)]
    for what in runs[0]["holds"]:
        yield (
            f"GUI thread held, ms: {what}",
            1000 * statistics.median(run["holds"][what] for run in runs),
            "≤ 50",
        )
    yield "cancel takes effect, ms", 1000 * max(run["cancel"] for run in runs), "≤ 200"
