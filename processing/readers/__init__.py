"""Bytes to a Recording."""

import gzip
import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from processing.problems import RefusedError
from processing.readers.limits import Limits
from processing.readers.options import READ_OPTIONS, ReadOptions
from processing.recording import Recording, Sensor, Source

__all__ = ["READ_OPTIONS", "Limits", "ReadOptions", "read_path", "read_recording", "unpack"]

_OPTIONS, _LIMITS = ReadOptions(), Limits()


def unpack(content: bytes, limits: Limits = _LIMITS) -> list[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [(m.filename, archive.read(m)) for m in archive.infolist() if not m.is_dir()]


def read_recording(
    files: Sequence[tuple[str, bytes]], options: ReadOptions = _OPTIONS, limits: Limits = _LIMITS
) -> Recording:
    content = files[0][1]
    try:
        content = gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content
        header, _, body = content.partition(b"\n")
        names = header.decode().strip().split(",")
        at = names.index("time_s")
        table = np.loadtxt(io.BytesIO(body), delimiter=",", ndmin=2)
        table = table[np.unique(table[:, at], return_index=True)[1]]
    except (ValueError, OSError, EOFError, IndexError) as error:
        raise RefusedError("not_a_recording", "This file is not a recording.") from error

    def triple(stem: str) -> np.ndarray | None:
        if f"{stem}_x" not in names:
            return None
        return np.ascontiguousarray(table[:, [names.index(f"{stem}_{axis}") for axis in "xyz"]])

    sensors = {}
    for role, prefix in (("main", ""), ("left", "left_"), ("right", "right_"), ("back", "back_")):
        acc, gyr = triple(prefix + "acc"), triple(prefix + "gyr")
        if acc is not None or gyr is not None:
            sensors[role] = Sensor(table[:, at] - table[0, at], acc, gyr)
    return Recording(sensors, source=Source(columns=tuple(names)))


def read_path(path: Path, options: ReadOptions = _OPTIONS, limits: Limits = _LIMITS) -> Recording:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise RefusedError("no_file", f"{path} cannot be opened: {error.strerror}.") from error
    return read_recording([(path.name, content)], options, limits)
