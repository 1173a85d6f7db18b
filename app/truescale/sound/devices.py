"""Reach PortAudio on first use, and turn its failures into advice."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from truescale.errors import DeviceError

_PORTAUDIO = threading.RLock()
_CLOSE_WAIT_S = 1.0
_open_streams: set[Any] = set()


@dataclass(frozen=True)
class InputDevice:
    name: str
    """With its host API, as sounddevice matches it."""
    channels: int


@contextmanager
def portaudio(doing: str, remedy: str) -> Iterator[Any]:
    """The sounddevice module, for one thread at a time."""
    try:
        import sounddevice
    except OSError as error:
        install = "sudo apt install libportaudio2" if sys.platform == "linux" else "reinstall sounddevice"
        raise DeviceError(
            f"Sound needs the PortAudio library. Install it ({install}) and restart."
        ) from error
    except Exception as error:
        raise DeviceError(f"The sound system did not start: {error}. Check that it is running.") from error
    try:
        with _PORTAUDIO:
            if not _open_streams:
                # PortAudio lists devices only when it starts, so one plugged in since would be missed.
                sounddevice._terminate()
                sounddevice._initialize()
            yield sounddevice
    except (sounddevice.PortAudioError, ValueError) as error:
        cause = str(error.args[0]).splitlines()[0] if error.args else "no reason given"
        raise DeviceError(f"Cannot {doing} ({cause}). {remedy}") from error


def input_devices() -> tuple[InputDevice, ...]:
    with portaudio("list the sound inputs", "Check that the sound system is running.") as sounddevice:
        hosts = sounddevice.query_hostapis()
        return tuple(
            InputDevice(f"{device['name']}, {hosts[device['hostapi']]['name']}", device["max_input_channels"])
            for device in sounddevice.query_devices()
            if device["max_input_channels"]
        )


def start_stream(stream: Any) -> Any:
    """Call inside `portaudio`."""
    try:
        stream.start()
    except Exception:
        stream.close()
        raise
    _open_streams.add(stream)
    return stream


def close_stream(stream: Any) -> None:
    """Closing a device that has vanished can block for ever, so this gives up waiting."""

    def close() -> None:
        stream.abort()
        with _PORTAUDIO:
            stream.close()
            _open_streams.discard(stream)

    closer = threading.Thread(target=close, name="truescale: close sound", daemon=True)
    closer.start()
    closer.join(_CLOSE_WAIT_S)
