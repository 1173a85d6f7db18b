"""The yardstick: three pyqtgraph plots and nothing else. Prints when drawn; `redraw` then times frames."""

import json
import os
import statistics
import sys
import time

import numpy as np
import pyqtgraph as pg

paints = 0


class Plots(pg.GraphicsLayoutWidget):
    def paintEvent(self, event):
        global paints
        super().paintEvent(event)
        paints += 1


def wait_for_paint():
    before = paints
    while paints == before:
        application.processEvents()


application = pg.mkQApp()
window = Plots(size=(1280, 720))
curves = [window.addPlot(row=row, col=0).plot(np.cos(np.arange(80))) for row in range(3)]
window.show()
wait_for_paint()
print("drawn", flush=True)
if "redraw" in sys.argv:
    times, n = [], np.arange(2400)
    for frame in range(300):
        values = (1 + frame / 300) * np.cos(2 * np.pi * 100.3 * n / 2400)
        started = time.perf_counter()
        for curve in curves:
            curve.setData(values)
        wait_for_paint()
        times.append(time.perf_counter() - started)
    print(json.dumps(statistics.median(times)), flush=True)
os._exit(0)
