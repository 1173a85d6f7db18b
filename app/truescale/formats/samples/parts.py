"""Choose among a file's sheets, groups and runs."""

from truescale.engine.options import position_of
from truescale.formats.import_options import ImportOptions
from truescale.formats.recording import Recording


def only_part(recording: Recording, options: ImportOptions) -> Recording:
    if options.part not in (None, 1, "1"):
        position_of(options.part or "", (), "part")
    return recording
