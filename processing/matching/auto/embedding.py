"""What lasts of a trunk's stride while its owner recovers: a learned, linear embedding.

The model is a whitening. It discounts the ways in which one patient's stride changed from visit to
visit, so that what remains tells people apart. docs/matcher-model.md is its card.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from processing.arrays import Floats
from processing.matching.auto import alignment
from processing.matching.auto.alignment import ACC, GYR, HARMONICS, Fit, Harmonics
from processing.matching.auto.trunk_stride import TrunkStride
from processing.matching.protocol import Template

MODEL = Path(__file__).with_name("embedding.npz")
KEPT_HARMONICS = 10  # about 10 Hz, so that a phone at 25 Hz shows them all
ACC_FEATURES = 6 * KEPT_HARMONICS + 4  # they come first, and need no gyroscope
FEATURES = ACC_FEATURES + 6 * KEPT_HARMONICS + 2
PROBE_ONLY = ("trunk_stride", "trunk_traits")

# A lopsided stride misleads the guess of its heading and of its contacts, so a probe tries several.
_DELAY_RAD, _HEADING_RAD = (
    grid.ravel()
    for grid in np.meshgrid(np.linspace(-0.16, 0.16, 5), np.radians(np.arange(-40, 41, 10)))
)
_POSES = Fit(np.ones_like(_DELAY_RAD), _DELAY_RAD, _HEADING_RAD, np.ones_like(_DELAY_RAD))
_TRAIT_SCALES = np.array([1.5, 6.0, 0.15, 0.15, 0.15, 0.15])  # to the size of the harmonics


class Model(NamedTuple):
    reference: Floats  # the outline of the average stride, as `alignment.as_numbers` gives it
    centre: Floats  # of the features
    whitening: Floats  # (FEATURES, FEATURES)
    acc_whitening: Floats  # (ACC_FEATURES, ACC_FEATURES)

    def embed(self, rows: Floats, gyroscope: bool) -> Floats:
        """Unit vectors, from rows of `features`."""
        whitening = self.whitening if gyroscope else self.acc_whitening
        found = (rows - self.centre)[:, : len(whitening)] @ whitening
        return (found / np.linalg.norm(found, axis=1, keepdims=True)).astype(np.float32)


@cache
def shipped_model() -> Model:
    with np.load(MODEL) as stored:
        return Model(**stored)


def describe(stride: TrunkStride | None, model: Model) -> Template:
    """The learned part of a template. What a walk cannot give is zeros."""
    harmonics: Harmonics = np.zeros((len(HARMONICS), 6), np.complex64)
    found: Floats = np.zeros(len(_TRAIT_SCALES))
    embedding: Floats = np.zeros(FEATURES)
    acc_embedding: Floats = np.zeros(ACC_FEATURES)
    if stride is not None:
        stride = laid_on(alignment.as_harmonics(model.reference), stride)
        harmonics, found = stride.harmonics, traits(stride)
        row = features(harmonics[None], found)
        acc_embedding = model.embed(row, gyroscope=False)[0]
        if harmonics[:, GYR].any():
            embedding = model.embed(row, gyroscope=True)[0]
    parts = {
        "trunk_stride": alignment.as_numbers(harmonics),
        "trunk_traits": found,
        "embedding": embedding,
        "acc_embedding": acc_embedding,
        "embedded": [acc_embedding.any(), embedding.any()],
    }
    return {name: np.array(values, np.float32) for name, values in parts.items()}


def laid_on(outline: Harmonics, stride: TrunkStride) -> TrunkStride:
    """The stride facing as the outline does, and starting on the same foot. Never mirrored."""
    fitted = alignment.fit(outline, alignment.outline(stride.harmonics[None]), mirrors=False)
    moved = alignment.move(stride.harmonics[None], fitted)[0]
    facing = stride.other_foot() if np.cos(fitted.delay_rad[0]) < 0 else stride
    return facing._replace(harmonics=moved)


def traits(stride: TrunkStride) -> Floats:
    sizes = np.log(stride.sizes + 1e-4)
    return np.r_[np.log(stride.stride_s), stride.first_step_share, sizes] * _TRAIT_SCALES


def features(strides: Harmonics, own_traits: Floats) -> Floats:
    """A row for each pose of one stride: its accelerometer's features, then its gyroscope's."""
    columns = []
    for sensor, sensor_traits in ((ACC, own_traits[:4]), (GYR, own_traits[4:])):
        shape = alignment.shape(strides[:, :KEPT_HARMONICS, sensor])
        columns += [alignment.as_numbers(shape).reshape(len(strides), -1)]
        columns += [np.tile(sensor_traits, (len(strides), 1))]
    return np.hstack(columns)


def cosines(probe: Template, walks: Template, model: Model) -> Floats:
    """Each walk's likeness to the probe's best pose. Gyroscopes count where both have one."""
    stride = alignment.as_harmonics(probe["trunk_stride"])
    poses = np.broadcast_to(stride, (len(_DELAY_RAD), *stride.shape))
    rows = features(alignment.move(poses, _POSES), probe["trunk_traits"])
    both_turn = (walks["embedded"][:, 1] * probe["embedded"][1]).astype(bool)
    found = np.zeros(len(both_turn), np.float32)
    for name, gyroscope in (("embedding", True), ("acc_embedding", False)):
        if (chosen := both_turn == gyroscope).any():
            found[chosen] = (model.embed(rows, gyroscope) @ walks[name][chosen].T).max(axis=0)
    return found
