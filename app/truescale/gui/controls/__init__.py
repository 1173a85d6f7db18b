"""The control dock: the signal and how it is analysed."""
