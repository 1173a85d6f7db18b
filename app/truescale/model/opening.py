"""From a path or an example, and any flags, to a document and its recording."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from truescale.engine.notice import Notice
from truescale.engine.progress import Progress, unwatched
from truescale.engine.settings import Settings
from truescale.errors import SettingsError
from truescale.formats.recording import Recording
from truescale.model.document import Document
from truescale.model.project import EXAMPLE_NAMES, is_project, load_example, load_project
from truescale.model.selecting import channel_key, check_possible, select
from truescale.model.sources import FileSource, PastedText, fingerprint, load
from truescale.model.view import Viewport


@dataclass(frozen=True)
class Request:
    path: Path | None = None
    example: str = EXAMPLE_NAMES[0]
    settings: dict[str, Any] = field(default_factory=dict)
    """Fields of `Settings` that override the source's own."""
    import_options: dict[str, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.path or self.example)

    def document(self) -> tuple[Document, Viewport]:
        """Without the settings, which need the recording."""
        if self.path is None:
            document, viewport = load_example(self.example)
        elif is_project(self.path):
            document, viewport = load_project(self.path)
        else:
            document, viewport = Document(FileSource(self.path)), Viewport()
        if isinstance(source := document.source, FileSource | PastedText):
            options = replace(source.options, **self.import_options)
            document = replace(document, source=replace(source, options=options))
        return document, viewport

    def with_settings(self, document: Document, recording: Recording) -> Document:
        if "channel" in self.settings:
            shown = channel_key(recording, document.settings.channel)
            document = document.with_channel(shown, channel_key(recording, self.settings["channel"]))
        return document.with_settings(**self.settings)

    def open(self, progress: Progress = unwatched) -> tuple[Document, Viewport, Recording]:
        document, viewport = self.document()
        recording = load(document.source, progress)
        return self.with_settings(document, recording), viewport, recording


@dataclass(frozen=True)
class Opened:
    document: Document
    viewport: Viewport = field(default_factory=Viewport)
    recording: Recording | None = None
    is_as_saved: bool = True


def finish_opening(opened: Opened, request: Request | None, progress: Progress = unwatched) -> Opened:
    """Read the source afresh, and note which state of a file that was."""
    document, source = opened.document, opened.document.source
    recording = load(source, progress)
    if isinstance(source, FileSource) and source.fingerprint is None:
        document = replace(document, source=replace(source, fingerprint=fingerprint(source.path)))
    try:
        select(recording, Settings(channel=document.settings.channel))
    except SettingsError:
        # A changed file, or another way of reading it, has lost that channel and so its calibration.
        lost = Notice("channel-lost", f"Channel {document.settings.channel} is gone, so the first is shown.")
        recording = replace(recording, warnings=(lost, *recording.warnings))
        document = document.with_channel(document.settings.channel or 1, 1)
    if request and request.settings:
        document = request.with_settings(document, recording)
        check_possible(document.settings, recording.samples, recording.sample_rate)
        select(recording, document.settings)
    return replace(opened, document=document, recording=recording)


def is_damaged(recording: Recording) -> Notice | None:
    """Empty cells are ordinary in a table, but audio with NaN in it, or any file cut short, is not."""
    codes = {"truncated", "non-finite"} if recording.guesses.get("format") == "audio" else {"truncated"}
    return next((warning for warning in recording.warnings if warning.code in codes), None)
