"""Hold spectra as traces."""

from PySide6.QtCore import QObject, Signal

from truescale.engine.transform import Transform
from truescale.gui.workspace import Workspace
from truescale.model.analyser import other_channels


class Holder(QObject):
    held = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace

    def hold(self) -> None:
        analysis = self._workspace.analysis
        if analysis and self._workspace.is_settled:
            self._add([(analysis.name, analysis.spectrum.transform)])

    def hold_other_channels(self) -> None:
        analysis = self._workspace.analysis
        if analysis and len(analysis.recording.channels) > 1:
            self._workspace.errands.submit(lambda job: other_channels(analysis, job.progress), self._add)
        else:
            self._workspace.jobs.report("This signal has only one channel.", is_news=True)

    def _add(self, named: list[tuple[str, Transform]]) -> None:
        document = self._workspace.document
        for name, transform in named:
            document = document.holding(transform, name)
        self._workspace.apply(document)
        self.held.emit()
