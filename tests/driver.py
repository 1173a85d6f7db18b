"""Use the window as a person would: by the controls' names, and in the panels' data coordinates."""

import time

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QStyle, QStyleOptionSlider, QWidget

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
ENDLESS = ("Playing", "Listening")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while QApplication.processEvents() or not condition():
        assert time.monotonic() < deadline, "the window never got there"
        time.sleep(0.002)


class Driver:
    def __init__(self, window):
        self.window, self.workspace, self.plots = window, window.workspace, window.plots

    def is_idle(self):
        busy = any(worker.busy for worker in self.workspace.jobs.workers if worker.name not in ENDLESS)
        return not (busy or self.workspace.is_measuring or self.window.feed.is_refining)

    def settle(self):
        wait_until(self.is_idle)

    def open(self, path):
        self.window.opener.open_path(path)
        self.settle()

    def example(self, name):
        self.window.opener.open_example(name)
        self.settle()

    def command(self, title):
        assert self.window.commands[title].isEnabled()
        self.window.commands[title].trigger()
        self.settle()

    def control(self, name):
        QApplication.processEvents()
        (found,) = (
            each
            for each in self.window.findChildren(QWidget)
            if each.accessibleName() == name and each.isVisible()
        )
        return found

    def press(self, name):
        control = self.control(name)
        QTest.mouseClick(control, LEFT, pos=QPoint(8, control.height() // 2))
        self.settle()

    def type(self, name, text):
        field = self.control(name)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def choose(self, name, start_of_title):
        box = self.control(name)
        index = box.findText(start_of_title, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        box.setCurrentIndex(index)
        box.activated.emit(index)
        self.settle()

    def tab(self, bar, title):
        bar = self.control(bar)
        index = [bar.tabText(each) for each in range(bar.count())].index(title)
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        self.settle()

    def key(self, key, modifiers=PLAIN):
        QTest.keyClick(self.plots, key, modifiers)
        self.settle()

    def grab_slider(self, name):
        slider, option = self.control(name), QStyleOptionSlider()
        slider.initStyleOption(option)
        handle = slider.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, slider
        )
        QTest.mousePress(slider, LEFT, pos=handle.center())
        return slider, handle.center()

    def frame(self, panel):
        return self.plots.panels[panel].surface.frame

    def marks(self, panel, name):
        return [mark for mark in self.plots.panels[panel].surface.drawing.marks if mark.name == name]

    def plotted(self, panel="scaled", name=None):
        (mark,) = self.marks(panel, name or {"time": "signal", "raw": "raw", "scaled": "Current"}[panel])
        return mark.points

    def peak(self, panel="scaled", name=None):
        points = self.plotted(panel, name)
        return points.x[np.nanargmax(points.y)], np.nanmax(points.y)

    def point(self, panel, x, y=None):
        surface, frame = self.plots.panels[panel].surface, self.frame(panel)
        height = frame.height / 2 if y is None else float(frame.to_y(np.asarray(y)))
        return self.plots.mapFromScene(surface.mapToScene(QPointF(float(frame.to_x(np.asarray(x))), height)))

    def click(self, panel, x, modifiers=PLAIN):
        QTest.mouseClick(self.plots.viewport(), LEFT, modifiers, self.point(panel, x))
        self.settle()

    def move(self, point):
        # pyqtgraph drops moves that come faster than 100 a second.
        QTest.qWait(15)
        QTest.mouseMove(self.plots.viewport(), point)

    def drag(self, panel, start, end, button=LEFT, modifiers=PLAIN):
        first, last = (self.point(panel, *np.atleast_1d(each)) for each in (start, end))
        self.move(first)
        QTest.mousePress(self.plots.viewport(), button, modifiers, first)
        for point in ((first + last) / 2, last):
            self.move(point)
        QTest.mouseRelease(self.plots.viewport(), button, modifiers, last)
        self.settle()

    def wheel(self, panel, x, notches):
        at, viewport = self.point(panel, x), self.plots.viewport()
        event = QWheelEvent(
            at,
            viewport.mapToGlobal(at),
            QPoint(),
            QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton,
            PLAIN,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(viewport, event)
        self.settle()

    @property
    def reading(self):
        return self.window.readout.text()

    def banner(self, name="problem"):
        banner = getattr(self.window.messages, name)
        return banner.label.text() if banner.isVisible() else ""
