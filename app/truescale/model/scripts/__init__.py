"""Scripts that reproduce a spectrum without Truescale, and the command that does with it."""
