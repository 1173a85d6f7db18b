"""Save projects, and know whether there is work that closing would lose."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from truescale.gui.preferences import Preferences
from truescale.gui.workspace import Workspace
from truescale.model.document import Document
from truescale.model.project import SUFFIX, save_project
from truescale.model.sources import Captured, PastedText
from truescale.model.view import Viewport
from truescale.model.worker import IN_TURN


def ask_for_target(parent: QWidget, title: str, suggested: Path, kinds: dict[str, str]) -> Path | None:
    """`kinds` maps suffixes to their titles. A name typed without one gets the chosen kind's."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggested), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
    if path.exists():
        # The dialog asked about the name as typed, not about this one.
        answer = QMessageBox.question(parent, title, "A file of that name and kind exists. Replace it?")
        return path if answer == QMessageBox.StandardButton.Yes else None
    return path


def suggested_name(document: Document) -> str:
    stem = document.name if document.title else Path(document.name).stem
    return "".join(each if each.isalnum() or each in "-_" else " " for each in stem).strip()[:80] or "signal"


class Saver(QObject):
    saved = Signal()

    def __init__(self, workspace: Workspace, preferences: Preferences, window: QWidget) -> None:
        super().__init__(workspace)
        self._workspace, self._preferences, self._window = workspace, preferences, window
        self._saving = workspace.jobs.worker("Saving", patience_s=IN_TURN)
        self._files: dict[object, tuple[Path, Document | None]] = {}
        self._discarded: set[object] = set()

    @property
    def path(self) -> Path | None:
        return self._files.get(self._workspace.document.lineage, (None,))[0]

    @property
    def is_saved(self) -> bool:
        document = self._workspace.document
        return document.lineage in self._files and self._files[document.lineage][1] == document

    @property
    def has_work_to_lose(self) -> bool:
        document = self._workspace.document
        is_worth_keeping = document.is_irreplaceable or self.path is not None
        return is_worth_keeping and not self.is_saved

    def unsaved(self) -> list[Document]:
        """The present work if it is unsaved, then earlier work that only undo still holds."""
        present = self._workspace.document
        found = [present] * self.has_work_to_lose
        for document, successor in self._workspace.history.set_aside():
            path, saved = self._files.get(document.lineage, (None, None))
            left_traces = document.traces and document.traces != successor.traces
            if (
                path or left_traces or isinstance(document.source, PastedText | Captured)
            ) and saved != document:
                found.append(document)
        return [document for document in found if document.lineage not in self._discarded]

    def note_file(self, path: Path, holds: Document | None) -> None:
        self._files[self._workspace.document.lineage] = path, holds
        self.saved.emit()

    def save(self, then: Callable[[], object] | None = None) -> None:
        self._write(self.path, then) if self.path else self.save_as(then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        if self._workspace.is_live:
            self._workspace.jobs.report("Freeze the live input first, so that there are samples to save.")
            return
        suggested = self.path or self._preferences.folder / suggested_name(self._workspace.document)
        if path := ask_for_target(self._window, "Save project", suggested, {SUFFIX: "Truescale project"}):
            self._write(path, then)

    def _write(self, path: Path, then: Callable[[], object] | None) -> None:
        document, viewport = self._workspace.document, self._workspace.viewport

        def written(_: None) -> None:
            self._files[document.lineage] = path, document
            self._preferences.remember(path)
            self.saved.emit()
            if then:
                then()

        self._saving.submit(lambda _: save_project(path, document, viewport), written)

    def may_leave(self, retry: Callable[[], object]) -> bool:
        """Ask about each piece of work that would be lost. After one is saved, `retry` is called."""
        history = self._workspace.history
        while unsaved := self.unsaved():
            if unsaved[0] is not history.present:
                # It is shown, so that the user can see what the question is about.
                self._workspace.adopt(unsaved[0], Viewport(), None)
            choices = QMessageBox.StandardButton
            offered = choices.Save | choices.Discard | choices.Cancel
            answer = QMessageBox.question(
                self._window,
                "Unsaved work",
                "The work on show is not saved, and some of it may be impossible to make again. Save it?",
                offered | choices.NoToAll if len(unsaved) > 1 else offered,
                choices.Save,
            )
            if answer == choices.NoToAll:
                break
            if answer != choices.Discard:
                if answer == choices.Save:
                    self.save(retry)
                else:
                    self._discarded.clear()
                return False
            self._discarded.add(unsaved[0].lineage)
        return True
