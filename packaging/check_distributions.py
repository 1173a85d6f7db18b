"""Build the sdist and the wheel, and check that each named way of installing gives a working program.

xvfb-run -a python packaging/check_distributions.py [wheel] [sdist] [git]
"""

import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from check_program import check

ROOT = Path(__file__).resolve().parents[1]


def check_contents(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        entry_points = archive.read(
            next(name for name in names if name.endswith("entry_points.txt"))
        ).decode()
    assert {name.split("/")[0] for name in names if ".dist-info/" not in name} == {"truescale"}
    examples = [
        f"truescale/resources/examples/{path.name}" for path in (ROOT / "resources/examples").iterdir()
    ]
    assert {"truescale/py.typed", "truescale/resources/icon.svg", *examples} <= set(names)
    assert "[gui_scripts]\ntruescale-window" in entry_points


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        subprocess.run([sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT], check=True)
        sources = {
            "wheel": next(folder.glob("*.whl")),
            "sdist": next(folder.glob("*.tar.gz")),
            "git": f"git+{ROOT.as_uri()}",
        }
        check_contents(Path(sources["wheel"]))
        for way in sys.argv[1:] or sources:
            venv.create(folder / way, with_pip=True, symlinks=sys.platform != "win32")
            scripts = folder / way / ("Scripts" if sys.platform == "win32" else "bin")
            words = ["install", "--quiet", "--no-compile", "-c", ROOT / "constraints.txt", sources[way]]
            subprocess.run([scripts / "pip", *words], check=True)
            check(scripts / "truescale")
            print(f"Installing from the {way} works.")


if __name__ == "__main__":
    main()
