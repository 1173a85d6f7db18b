"""What the samples themselves say: tones, levels, distortion, bands, and whether to trust the plot."""
