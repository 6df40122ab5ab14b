"""One small made-up walk, and ways to write it as apps and people do."""

import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest

from processing.problems import AmbiguousError, RefusedError
from processing.readers import Limits, ReadOptions, read_recording
from processing.recording import GRAVITY_M_S2 as G

TIME = np.arange(200) / 50
_PHASE = 2 * np.pi * 1.8 * TIME[:, None] + np.array([0.3, 1.1, 2.0])
GRAVITY = np.tile([0.6 * G, 0.0, 0.8 * G], (len(TIME), 1))
LINEAR = np.sin(_PHASE) * [2.0, 1.0, 4.0]
ACC = GRAVITY + LINEAR
GYR = np.cos(_PHASE / 2) * [0.5, 2.0, 0.3]
GYR_DEG = np.degrees(GYR)
PLAIN_HEADER = "time_s,acc_x,acc_y,acc_z,gyr_x,gyr_y,gyr_z"
EPOCH_S = 1_700_000_000
BOOT_S = (TIME + 8844.3).tolist()


def lines(*columns, delimiter=",", decimal="."):
    """Rows of text. A column is a list of cells, a vector, or an array of several columns."""

    def cell(value):
        if isinstance(value, float):
            return f"{value:.6f}".replace(".", decimal)
        return str(value)

    flat = [each for c in columns for each in (np.asarray(c).T if np.ndim(c) == 2 else [c])]
    return [delimiter.join(map(cell, row)) for row in zip(*flat, strict=True)]


def table(header, *columns, **style):
    return "\n".join([header, *lines(*columns, **style)]).lstrip("\n") + "\n"


PLAIN = table(PLAIN_HEADER, TIME, ACC, GYR)


def clock(pattern, start=datetime(2024, 3, 5, 14, 7, 9), time_s=TIME):
    """Times as text; {ms} stands for the milliseconds."""
    moments = [start + timedelta(seconds=float(s)) for s in time_s]
    return [m.strftime(pattern).format(ms=m.microsecond // 1000) for m in moments]


def ticks(per_second, start=0):
    return [start + round(s * per_second) for s in TIME]


EPOCH_NS = ticks(10**9, EPOCH_S * 10**9)


def xyz(*patterns, delimiter=","):
    """Three column names from each pattern: # stands for the axis, @ for its capital."""
    return delimiter.join(
        p.replace("#", a).replace("@", a.upper()) for p in patterns for a in "xyz"
    )


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def read(files, limits=None, **options):
    files = files if isinstance(files, dict) else {"walk.csv": files}
    named = [(name, as_bytes(content)) for name, content in files.items()]
    return read_recording(named, ReadOptions(**options), limits or Limits())


def refusal(files, limits=None, **options):
    with pytest.raises(RefusedError) as caught:
        read(files, limits, **options)
    return caught.value


def asked(files, **options):
    """The options that the reader asks for."""
    error = refusal(files, **options)
    assert isinstance(error, AmbiguousError), error
    return [question.option for question in error.questions]


def codes(recording):
    return [notice.code for notice in recording.warnings]


def assert_walk(recording, acc=ACC, gyr=GYR, time_s=TIME, tolerance=1e-4):
    sensor = recording.primary
    np.testing.assert_allclose(sensor.time_s, time_s, atol=tolerance)
    np.testing.assert_allclose(sensor.acc_m_s2, acc, atol=tolerance)
    assert recording.has_gravity == (acc is not LINEAR)
    if gyr is None:
        assert sensor.gyr_rad_s is None
    else:
        np.testing.assert_allclose(sensor.gyr_rad_s, gyr, atol=tolerance)
