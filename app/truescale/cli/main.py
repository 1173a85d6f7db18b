"""The entry point: choose a command, and turn what goes wrong into a message and an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from truescale.cli.arguments import parse_arguments
from truescale.cli.terminal import complain
from truescale.errors import TruescaleError

_INTERRUPTED = 130


def main(words: Sequence[str] | None = None) -> int:
    _prepare_streams()
    arguments = parse_arguments(list(sys.argv[1:] if words is None else words))
    try:
        # Imported by name, so that only the window and the figure load Qt.
        status: int = import_module(f"truescale.cli.{arguments.command or 'window'}").run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except TruescaleError as error:
        complain(str(error))
    except MemoryError:
        complain("There is not enough memory. Select fewer samples, or average with --segment 65536.")
    except OSError as error:
        complain(f"{error.strerror or error}{f': {error.filename}' if error.filename else ''}.")
    except Exception as error:
        complain(f"An unexpected fault stopped the work; please report it.\n{error!r:.300}")
    return 1


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Windows gives a program without a console no streams.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
