"""Tell whether other programs' WAV readers will give the samples that ours does."""

from pathlib import Path

# (zero, full scale) of the numbers that SciPy returns. It widens 24 bits to 32.
_CODINGS = {
    "PCM_U8": (128, 2**7),
    "PCM_16": (0, 2**15),
    "PCM_24": (0, 2**31),
    "PCM_32": (0, 2**31),
    "FLOAT": (0, 1),
    "DOUBLE": (0, 1),
}


def plain_wav_coding(path: Path) -> tuple[int, int] | None:
    import soundfile

    try:
        with path.open("rb") as file:
            head = file.read(8)
        if head[:4] != b"RIFF" or int.from_bytes(head[4:], "little") + 8 != path.stat().st_size:
            return None
        return _CODINGS.get(soundfile.info(path).subtype)
    except (OSError, ValueError, soundfile.SoundFileError):
        return None
