"""The window. It draws results and computes none."""
