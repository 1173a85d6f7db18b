"""`truescale spectrum` on hours of audio, against soundfile and scipy.signal.welch."""

import json

import numpy as np
from harness import median_runs, recording

SCIPY = """
import json, sys, soundfile, scipy.signal
samples, rate = soundfile.read(sys.argv[1])
print(json.dumps(scipy.signal.welch(samples[:, 0], rate, nperseg=4096, detrend=False)[1].tolist()))
"""


def ours(path):
    return "-m", "truescale", "spectrum", path, "--segment", 4096, "--quantity", "psd", "--json"


def run(folder):
    hour = recording(folder, 1)
    one, theirs = median_runs(3, ours(hour), ("-c", SCIPY, hour))
    difference = np.abs(np.array(json.loads(one.output)["value"]) / json.loads(theirs.output) - 1).max()
    yield (
        f"one hour, times faster than SciPy ({one.seconds:.2f} s, {theirs.seconds:.1f} s)",
        theirs.seconds / one.seconds,
        "≥ 8",
    )
    yield "one hour, largest relative difference from SciPy", difference, "≤ 1e-9"
    yield f"one hour, MB (SciPy: {theirs.megabytes:.0f})", one.megabytes, "≤ 250"
    ten, one = median_runs(3, ours(recording(folder, 10)), ours(hour))
    yield "ten hours, time over the hour's", ten.seconds / one.seconds, "≤ 11"
    yield "ten hours, memory over the hour's", ten.megabytes / one.megabytes, "≤ 1.2"
