"""A slider with a field beside it for an exact value."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget

from truescale.gui.controls.binding import Binder
from truescale.gui.widgets import describe, row

_FIELD_SAMPLE = "000.0000"


@dataclass(frozen=True)
class Travel:
    low: float
    high: float
    step: float
    doubling: bool = False
    """Whether `step` is in octaves."""

    def position(self, value: float) -> int:
        value = min(max(value, self.low), self.high)
        return round((math.log2(value / self.low) if self.doubling else value - self.low) / self.step)

    def value(self, position: int) -> float:
        if self.doubling:
            return float(round(self.low * 2 ** (position * self.step)))
        return float(f"{self.low + position * self.step:.12g}")


class Magnitudes:
    """A travel up to a power of ten, which changes only when a value outgrows it or is lost in it."""

    def __init__(self, signed: bool = False, top: float = 10.0) -> None:
        self._signed, self._top = signed, top

    def __call__(self, value: float) -> Travel:
        if abs(value) > self._top or 0 < abs(value) < self._top / 201:
            self._top = 10.0 ** math.ceil(math.log10(max(abs(value), 1e-100)) + 0.01)
        return Travel(-self._top * self._signed, self._top, self._top / 200)


def slider_row(
    binder: Binder,
    name: str,
    tip: str,
    get: Callable[[], float],
    put: Callable[[object, object], object],
    travel: Callable[[float], Travel],
) -> QWidget:
    """`put` takes the value, and a token that is the same throughout one drag."""
    slider = QSlider(Qt.Orientation.Horizontal)
    slider.setMinimumWidth(60)
    describe(slider, f"{name} slider", tip)
    binder.guard_wheel(slider)
    current, gesture = Travel(0, 1, 1), object()

    def show() -> None:
        nonlocal current
        if not slider.isSliderDown():
            current = travel(get())
            with QSignalBlocker(slider):
                slider.setRange(0, current.position(current.high))
                slider.setPageStep(max(1, slider.maximum() // 20))
                slider.setValue(current.position(get()))

    def grab() -> None:
        nonlocal gesture
        gesture = object()

    def move(position: int) -> None:
        binder.attempt(lambda: put(current.value(position), gesture if slider.isSliderDown() else None))

    slider.sliderPressed.connect(grab)
    slider.valueChanged.connect(move)
    binder.follow(show)
    field = binder.field(name, tip, get, lambda text: text is None or put(text, None))
    field.setFixedWidth(field.fontMetrics().horizontalAdvance(_FIELD_SAMPLE) + 8)
    return row(slider, field)
