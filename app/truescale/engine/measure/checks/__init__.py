"""The conditions under which a scaled spectrum reads true, tested on the samples."""
