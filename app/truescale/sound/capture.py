"""Keep the last stretch of one input channel."""

import threading
import time
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

from truescale.errors import DeviceError
from truescale.sound.devices import close_stream, portaudio, start_stream

KEPT_SECONDS = 60
_MOST_SAMPLES = 1 << 23
_STALL_S = 4.0
_REMEDY = (
    "Check that the device is plugged in, that it has this channel and rate, "
    "and that the system's privacy settings let this program use the microphone."
)


class Ring:
    """The newest samples of an endless stream. One thread appends while others read."""

    def __init__(self, capacity: int) -> None:
        self._samples = np.zeros(capacity, dtype=np.float32)
        self._lock = threading.Lock()
        self.written = 0

    def append(self, block: NDArray[np.float32]) -> None:
        capacity = len(self._samples)
        with self._lock:
            self.written += len(block)
            block = block[-capacity:]
            self._samples[np.arange(self.written - len(block), self.written) % capacity] = block

    def since(self, position: int) -> tuple[int, NDArray[np.float32]]:
        """What is still kept from `position` on, and where that starts."""
        capacity = len(self._samples)
        with self._lock:
            start = max(position, self.written - capacity, 0)
            head = self._samples[start % capacity :][: self.written - start]
            return start, np.concatenate([head, self._samples[: self.written - start - len(head)]])


class Capture:
    def __init__(self, device: str | None, channel: int, rate: float) -> None:
        self.ring = Ring(min(max(round(KEPT_SECONDS * rate), 1 << 18), _MOST_SAMPLES))
        self.dropped_blocks = 0
        self._drops: deque[int] = deque(maxlen=1 << 16)
        self._channel = channel
        with portaudio("open the sound input", _REMEDY) as sounddevice:
            if device is None and sounddevice.default.device[0] < 0:
                raise DeviceError(
                    "There is no sound input. Plug in a microphone or an interface, and try again."
                )
            self._heard = time.monotonic()
            stream = sounddevice.InputStream(
                rate, device=device, channels=channel, dtype="float32", latency=0.1, callback=self._take
            )
            self._stream = start_stream(stream)
        self.rate = float(stream.samplerate)

    def _take(self, block: NDArray[np.float32], frames: int, timing: Any, status: Any) -> None:
        if status.input_overflow:
            self.dropped_blocks += 1
            self._drops.append(self.ring.written)
        self.ring.append(block[:, self._channel - 1])
        self._heard = time.monotonic()

    def drops_since(self, position: int) -> int:
        return sum(drop > position for drop in self._drops.copy())

    def check(self) -> None:
        if not self._stream.active or time.monotonic() - self._heard > _STALL_S:
            raise DeviceError("The sound input stopped. Plug it back in, or choose another, and start again.")

    def close(self) -> None:
        close_stream(self._stream)
