"""WAV has no field for a physical unit, so an exported one names it in its comment."""

import re


def unit_comment(unit: str) -> str:
    return f"Truescale unit: [{unit}]"


def commented_unit(header: bytes) -> str:
    found = re.search(rb"ICMT.{4}Truescale unit: \[([^\0]*)\]\0", header, re.DOTALL)
    return found[1].decode(errors="replace") if found else "FS"
