"""Matchers' templates as rows of plain numbers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from gaitweb.recordings.models import Features, Recording
from processing.identification.protocol import Template


def pack(template: Template) -> tuple[list[Any], bytes]:
    arrays = {name: np.asarray(array) for name, array in template.items()}
    layout = [[name, array.dtype.str, list(array.shape)] for name, array in arrays.items()]
    return layout, b"".join(array.tobytes() for array in arrays.values())


def unpack(layout: list[Any], numbers: bytes) -> Template:
    template, offset = {}, 0
    for name, dtype, shape in layout:
        array = np.frombuffer(numbers, dtype, math.prod(shape), offset)
        template[name] = array.reshape(shape).copy()
        offset += array.nbytes
    return template


def replace(recording: Recording, described: Mapping[str, tuple[int, Template]]) -> bool:
    """Store (version, template) for each method. Returns whether anything changed."""
    new = {method: (version, *pack(template)) for method, (version, template) in described.items()}
    old = {
        row.method: (row.version, row.layout, bytes(row.numbers))
        for row in recording.features.all()
    }
    if new == old:
        return False
    recording.features.all().delete()
    Features.objects.bulk_create(
        Features(recording=recording, method=method, version=version, layout=layout, numbers=data)
        for method, (version, layout, data) in new.items()
    )
    return True
