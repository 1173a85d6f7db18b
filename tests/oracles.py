"""Right answers that owe nothing to Truescale's own code."""

import numpy as np
from scipy import signal

HFT = {
    "hft95": [1, 1.9383379, 1.3045202, 0.4028270, 0.0350665],
    "hft116d": [1, 1.9575375, 1.4780705, 0.6367431, 0.1228389, 0.0066288],
    "hft248d": [
        *(1, 1.985844164102, 1.791176438506, 1.282075284005, 0.667777530266, 0.240160796576),
        *(0.056656381764, 0.008134974479, 0.000624544650, 0.000019808998, 0.000000132974),
    ],
}
SCIPY_NAMES = {
    "rectangular": "boxcar",
    "hann": "hann",
    "hamming": "hamming",
    "blackman": "blackman",
    "blackman-harris": "blackmanharris",
    "flattop": "flattop",
    "kaiser:8.6": ("kaiser", 8.6),
    "tukey:0.3": ("tukey", 0.3),
}
WINDOWS = [*SCIPY_NAMES, *HFT]


def scipy_window(name, length):
    if name in HFT:
        return signal.windows.general_cosine(length, HFT[name], sym=False)
    return signal.get_window(SCIPY_NAMES[name], length)


def tone(k, length, amplitude=1.0, phase=0.0):
    return amplitude * np.cos(2 * np.pi * k * np.arange(length) / length + phase)


def noise(length, seed=0):
    return np.random.default_rng(seed).standard_normal(length)


def direct_dft(x):
    n = np.arange(len(x))
    return np.exp(-2j * np.pi * np.outer(n, n) / len(x)) @ x


def geometric_series_dft(k1, length):
    """A unit cosine's DFT in closed form, for a k1 that is not whole."""

    def series(turns):
        return (1 - np.exp(2j * np.pi * turns)) / (1 - np.exp(2j * np.pi * turns / length))

    k = np.arange(length)
    return (series(k1 - k) + series(-k1 - k)) / 2
