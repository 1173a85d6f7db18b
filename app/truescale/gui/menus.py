"""Every command of the window, by menu."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from truescale.gui import dialogs
from truescale.gui.actions import Command, Entry, Menu
from truescale.gui.controls.calibration_dialog import calibrate
from truescale.gui.theme import THEME_NAMES
from truescale.gui.widgets import menu_text
from truescale.model.project import EXAMPLES, load_example

if TYPE_CHECKING:
    from truescale.gui.window import MainWindow

TOOLBAR = (
    "Open…",
    "Play or stop",
    "Record or freeze",
    "Hold the spectrum",
    "Figure…",
    None,
    "Select",
    "Pan",
    "Zoom to a box",
    "Fit everything",
    "Fit the tones",
    None,
    "Seconds and hertz",
    "Spectrogram",
)
_RAW_LAYOUTS = {
    "full": "&Double-sided, 0 to N−1",
    "half": "&Lower half only",
    "centred": "&Centred on 0",
    "hidden": "&Hidden",
}
_TOOLS = {
    "select": ("&Select", "Select", "Dragging selects part of the signal, or a band of a spectrum."),
    "pan": ("&Pan", "Pan", "Dragging moves the view. The right button always does."),
    "zoom": ("&Zoom to a box", "Box zoom", "Dragging draws a box to zoom to. With Ctrl it always does."),
}


def menus(window: "MainWindow") -> list[Menu]:
    return [
        Menu("&File", _file(window)),
        Menu("&Edit", _edit(window)),
        Menu("&View", _view(window)),
        Menu("&Sound", _sound(window)),
        Menu("E&xamples", lambda: _examples(window)),
        Menu(
            "&Help",
            [
                Command("&Shortcuts", lambda: dialogs.show_shortcuts(window, window.commands), "F1"),
                Command("&About Truescale", lambda: dialogs.show_about(window)),
            ],
        ),
    ]


def _file(window: "MainWindow") -> list[Entry]:
    workspace, opener, exporter = window.workspace, window.opener, window.exporter

    def settled() -> bool:
        return workspace.is_settled

    def recent() -> list[Entry]:
        paths = window.preferences.recent
        listed = [
            Command(menu_text(path.name), partial(opener.open_path, path), tip=str(path)) for path in paths
        ]
        return [*listed, None, Command("Clear this list", window.preferences.forget_recent)]

    exports: list[Entry] = [
        Command(
            "&Figure…",
            exporter.figure,
            "Ctrl+E",
            "Export the panels as PNG, SVG or PDF.",
            settled,
            short="Export",
        ),
        Command(
            "&Spectrum…", exporter.spectrum, "Ctrl+Shift+E", "As CSV, NPZ or MAT, at full precision.", settled
        ),
        Command("&Tones…", lambda: exporter.table("tones"), enabled=settled),
        Command(
            "&Bands…",
            lambda: exporter.table("bands"),
            enabled=lambda: settled() and workspace.document.settings.bands,
        ),
        Command(
            "S&elected samples…", exporter.samples, tip="Calibrated, as float WAV or CSV.", enabled=settled
        ),
    ]
    return [
        Command(
            "&Open…",
            opener.choose,
            "Ctrl+O",
            "Open audio, a table, a spreadsheet or a project.",
            short="Open",
        ),
        Menu("Open &recent", recent),
        Command(
            "&Import with options…",
            opener.choose_and_import,
            "Ctrl+I",
            "Choose how a file is read, with a preview.",
        ),
        None,
        Command("&Save project", window.saver.save, "Ctrl+S"),
        Command("Save project &as…", window.saver.save_as, "Ctrl+Shift+S"),
        Menu("&Export", exports),
        None,
        Command("&Quit", window.close, "Ctrl+Q"),
    ]


def _edit(window: "MainWindow") -> list[Entry]:
    workspace, exporter, history = window.workspace, window.exporter, window.workspace.history

    def fixed() -> bool:
        return workspace.is_settled and not workspace.is_live

    return [
        Command("&Undo", lambda: workspace.step(False), "Ctrl+Z", enabled=lambda: history.can_undo),
        Command(
            "&Redo", lambda: workspace.step(True), "Ctrl+Shift+Z; Ctrl+Y", enabled=lambda: history.can_redo
        ),
        None,
        Command(
            "&Paste samples", window.opener.paste, "Ctrl+V", "Analyse columns of numbers from the clipboard."
        ),
        Command("Copy the r&eading", lambda: QGuiApplication.clipboard().setText(window.readout.text())),
        Command(
            "Copy the &figure", exporter.copy_figure, "Ctrl+Shift+C", enabled=lambda: workspace.is_settled
        ),
        Command(
            "Copy as P&ython",
            lambda: exporter.copy_script("Python"),
            tip="A NumPy script for this spectrum.",
            enabled=fixed,
        ),
        Command(
            "Copy as &MATLAB",
            lambda: exporter.copy_script("MATLAB"),
            tip="It needs no toolbox.",
            enabled=fixed,
        ),
        Command("Copy as &command line", exporter.copy_command, enabled=fixed),
        None,
        Command(
            "Select &all samples", lambda: workspace.change_settings(start=0, length=None), "Ctrl+Shift+A"
        ),
        Command(
            "Ca&librate…",
            lambda: calibrate(workspace, window),
            "Ctrl+K",
            "Put this channel in a physical unit.",
        ),
        Command(
            "&Hold the spectrum",
            window.holder.hold,
            "Ctrl+T",
            "Keep this spectrum as a trace, to compare with the next.",
            lambda: workspace.is_settled,
            short="Hold",
        ),
        Command(
            "Title and &note…",
            lambda: dialogs.edit_note(window, workspace),
            tip="Shown when the project is opened.",
        ),
    ]


def _view(window: "MainWindow") -> list[Entry]:
    workspace, plots = window.workspace, window.plots

    def choice(title: str, name: str, value: object) -> Command:
        def run() -> None:
            workspace.apply(workspace.document.with_view(**{name: value}))

        return Command(title, run, checked=lambda: getattr(workspace.document.view, name) == value)

    def switch(title: str, name: str, keys: str = "", tip: str = "", short: str = "") -> Command:
        def is_on() -> bool:
            return bool(getattr(workspace.document.view, name))

        return Command(
            title,
            lambda: workspace.apply(workspace.document.with_view(**{name: not is_on()})),
            keys,
            tip,
            None,
            is_on,
            short,
        )

    def one_of(title: str, value: str, get: Callable[[], str], put: Callable[[str], None]) -> Command:
        return Command(title, lambda: put(value), checked=lambda: get() == value)

    def band_between_cursors() -> None:
        if (scene := workspace.scene) and scene.second_bin is not None:
            width = scene.analysis.spectrum.transform.bin_width
            workspace.look(
                replace(workspace.viewport, band=(scene.cursor_bin * width, scene.second_bin * width))
            )

    settings = workspace.change_settings
    tools = [
        replace(one_of(title, name, lambda: plots.tool, plots.use_tool), tip=tip, short=short)
        for name, (title, short, tip) in _TOOLS.items()
    ]
    themes = [
        one_of(f"&{name.capitalize()}", name, lambda: window.preferences.theme, window.use_theme)
        for name in THEME_NAMES
    ]
    return [
        Command(
            "&Fit everything",
            lambda: workspace.look(workspace.viewport.fitted()),
            "Ctrl+0",
            "Zoom every panel out.",
            short="Fit",
        ),
        Command(
            "F&it the tones",
            plots.zoom_to_tones,
            "Ctrl+9",
            "Zoom to the strongest tones.",
            lambda: workspace.current_measurement and workspace.current_measurement.measurement.tones,
            short="Fit tones",
        ),
        Menu(
            "&Zoom",
            [
                Command("Frequency &in", lambda: plots.zoom(0.5), "Ctrl++; Ctrl+="),
                Command("Frequency &out", lambda: plots.zoom(2), "Ctrl+-"),
                Command("&Time in", lambda: plots.zoom(0.5, "time"), "Ctrl+."),
                Command("Time o&ut", lambda: plots.zoom(2, "time"), "Ctrl+,"),
            ],
        ),
        Menu("Dra&gging", tools),
        Command(
            "Band &between the cursors",
            band_between_cursors,
            "Ctrl+B",
            enabled=lambda: workspace.viewport.second_cursor is not None,
        ),
        Command("Cancel work, or clear &cursors", window.escape, "Esc"),
        None,
        switch(
            "Seconds and &hertz",
            "physical_axes",
            "Ctrl+U",
            "Label the axes in seconds and Hz, or in samples and bins.",
            "s, Hz",
        ),
        Command(
            "&Decibels",
            lambda: settings(db=not workspace.document.settings.db),
            "Ctrl+D",
            checked=lambda: workspace.document.settings.db,
        ),
        switch("&Log frequency", "log_frequency", "Ctrl+L"),
        Menu("&Raw DFT", [choice(title, "raw_layout", name) for name, title in _RAW_LAYOUTS.items()]),
        switch(
            "&Spectrogram", "spectrogram", "Ctrl+G", "Show how the spectrum changes with time.", "Spectrogram"
        ),
        None,
        switch("&Window on the signal", "window", tip="Draw the window, and the signal after it."),
        switch(
            "C&ursor's cosine on the signal",
            "bin_cosine",
            tip="Draw the cosine that the cursor's bin stands for.",
        ),
        switch("&Phase", "phase", tip="Hidden where the magnitude is only rounding noise."),
        switch("H&armonics and THD", "harmonics"),
        None,
        Menu("&Theme", themes),
        *(
            Command(title, partial(window.toggle_dock, dock), checked=dock.isVisible)
            for title, dock in (("C&ontrols", window.left_dock), ("R&esults", window.right_dock))
        ),
        Command(
            "&Next area",
            window.focus_next_area,
            "F6",
            "Move the keyboard between controls, panels and results.",
        ),
    ]


def _sound(window: "MainWindow") -> list[Entry]:
    player, workspace = window.player, window.workspace

    def toggle_loop() -> None:
        player.looped = not player.looped

    return [
        Command(
            "&Play or stop",
            player.toggle,
            "Ctrl+P",
            "Listen to the selection.",
            lambda: not workspace.is_live,
            lambda: player.is_playing,
            "Play",
        ),
        Command("&Loop", toggle_loop, checked=lambda: player.looped),
        None,
        Command(
            "&Record or freeze",
            window.live.toggle,
            "Ctrl+R",
            "Analyse the sound input live; again to freeze it.",
            None,
            lambda: workspace.is_live,
            "Record",
        ),
    ]


def _examples(window: "MainWindow") -> list[Entry]:
    entries: list[Entry] = []
    for group in EXAMPLES:
        for name in group:
            example = load_example(name)[0]
            entries.append(
                Command(menu_text(example.title), partial(window.opener.open_example, name), tip=example.note)
            )
        entries.append(None)
    return entries
