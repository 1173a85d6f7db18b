"""The results dock: tones, checks, levels, bands and held traces."""
