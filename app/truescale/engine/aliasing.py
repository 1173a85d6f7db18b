def fold(frequency: float, rate: float) -> float:
    """The frequency from 0 to Nyquist that a real signal cannot tell from this one."""
    return abs(frequency - rate * round(frequency / rate))
