from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A warning that goes with a result: a stable code for programs and a sentence for people."""

    code: str
    message: str
