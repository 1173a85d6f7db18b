"""Undo and redo."""

from collections import deque
from itertools import pairwise

from truescale.model.document import Document
from truescale.model.sources import LiveInput

_MOST_STEPS = 200


class History:
    def __init__(self, document: Document) -> None:
        self.present = document
        self._past: deque[Document] = deque(maxlen=_MOST_STEPS)
        self._future: list[Document] = []
        self._gesture: object = None

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def set_aside(self) -> list[tuple[Document, Document]]:
        """The last state of each other piece of work that undo reaches, and its successor; newest first."""
        latest = {self.present.lineage: (self.present, self.present)}
        for later, earlier in pairwise([self.present, *reversed(self._past)]):
            latest.setdefault(earlier.lineage, (earlier, later))
        return list(latest.values())[1:]

    def record(self, document: Document, gesture: object = None) -> None:
        """Changes in a row with the same `gesture`, such as one drag, are one step."""
        continues = gesture is not None and gesture is self._gesture
        # Undo never switches a microphone back on.
        leaves_live = _is_live(self.present) and not _is_live(document)
        if leaves_live:
            while self._past and _is_live(self._past[-1]):
                self._past.pop()
        elif not continues:
            self._past.append(self.present)
        self.present, self._gesture = document, gesture
        self._future.clear()

    def undo(self) -> None:
        if self._past:
            self._future.append(self.present)
            self.present, self._gesture = self._past.pop(), None
            if not _is_live(self.present):
                self._future = [document for document in self._future if not _is_live(document)]

    def redo(self) -> None:
        if self._future:
            self._past.append(self.present)
            self.present, self._gesture = self._future.pop(), None


def _is_live(document: Document) -> bool:
    return isinstance(document.source, LiveInput)
