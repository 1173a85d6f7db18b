"""Check an installed or bundled Truescale from an empty folder. The window needs X11, xdotool and xprop.

xvfb-run -a python packaging/check_program.py dist/truescale/truescale
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy.io import savemat


def check(program: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        environment = os.environ | {"XDG_CONFIG_HOME": scratch, "XDG_DATA_HOME": scratch}

        def run(*words: str | Path) -> str:
            return subprocess.run(
                words, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, check=True, timeout=120
            ).stdout

        t = np.arange(800) / 8000
        x = 0.5 * np.cos(2 * np.pi * 1005 * t)
        soundfile.write(folder / "x.wav", x, 8000, "FLOAT")
        np.savetxt(
            folder / "x.csv", np.column_stack([t, x]), delimiter=",", header="time (s),u (V)", comments=""
        )
        savemat(folder / "x.mat", {"x": x, "fs": 8000.0})
        for name in ("x.wav", "x.csv", "x.mat"):
            tone = json.loads(run(program, "measure", name, "--json"))["tones"][0]
            np.testing.assert_allclose([tone["frequency"], tone["amplitude"]], [1005, 0.5], rtol=1e-6)
        for name, mark in (("f.png", b"PNG"), ("f.svg", b"<svg"), ("f.pdf", b"%PDF")):
            run(program, "figure", "--example", "ramp", "-o", name)
            assert mark in (folder / name).read_bytes()[:300], name
        if sys.platform != "linux":
            return
        run(program, "--add-to-menu")
        with subprocess.Popen([program, "--example", "three-tones"], cwd=folder, env=environment) as process:
            try:
                window = run(
                    "xdotool", "search", "--sync", "--onlyvisible", "--name", "^Three tones"
                ).split()[0]
                assert "Icon (" in run("xprop", "-id", window, "_NET_WM_ICON"), "the window has no icon"
                run("xdotool", "windowfocus", "--sync", window, "sleep", "0.5", "key", "ctrl+q")
                assert process.wait(60) == 0
            finally:
                process.kill()
        assert not list(folder.rglob("truescale.log")), "the window logged a fault"


if __name__ == "__main__":
    check(Path(sys.argv[1]).absolute())
    print("The program works.")
