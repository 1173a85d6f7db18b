import configparser
import shutil
import subprocess
import sys

import pytest

from truescale.cli.desktop_menu import desktop_exec


@pytest.mark.skipif(sys.platform != "linux", reason="writes a freedesktop.org entry")
def test_the_menu_entry_runs_this_installation(run, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert run("--add-to-menu").status == 0
    path, entry = tmp_path / "applications/truescale.desktop", configparser.RawConfigParser()
    entry.read(path)
    assert entry["Desktop Entry"]["Exec"] == f'"{sys.executable}" "-m" "truescale" %f'
    assert (tmp_path / "icons/hicolor/scalable/apps/truescale.svg").exists()
    if shutil.which("desktop-file-validate"):
        subprocess.run(["desktop-file-validate", path], check=True)


def test_a_path_stays_a_path():
    assert desktop_exec(['/a b/$x/100%/"q"']) == r'"/a b/\\$x/100%%/\\"q\\"" %f'
