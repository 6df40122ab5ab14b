"""Train the matcher's embedding: `python -m benchmarks.training.matcher_model`.

It is a mean and a covariance, so there is no seed and nothing to converge.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from benchmarks.datasets.folds import SETS, fold_of
from benchmarks.datasets.protocols import samples
from processing.arrays import Floats
from processing.matching.auto import alignment, embedding
from processing.matching.auto.alignment import FORWARD, UP, Fit, Harmonics
from processing.matching.auto.embedding import ACC_FEATURES, FEATURES, Model, laid_on
from processing.matching.auto.trunk_stride import TrunkStride, mean_trunk_stride

SHRINKAGE = 0.3  # of the mean variance within a person, added to every direction
BETWEEN_PEOPLE = 0.2  # the broad ways in which people differ are chiefly pace, so count less too
LOPSIDED = 0.25
_MIRROR = Fit(*np.array([[1.0], [0.0], [0.0], [-1.0]]))


@cache
def _people() -> dict[str, list[TrunkStride]]:
    found = defaultdict(list)
    for sample in (sample for name in SETS for sample in samples(name)):
        if stride := mean_trunk_stride(sample.walk):
            found[sample.subject].append(stride)
    return found


@cache
def model_without(fold: int | None) -> Model:
    people = [strides for person, strides in _people().items() if fold_of(person) != fold]
    reference = _reference([stride for strides in people for stride in strides])
    people = [_laid_on_each_other([laid_on(reference, s) for s in own]) for own in people]
    # A mirror image is as good a patient, with the other side affected.
    people += [[_mirrored(stride) for stride in own] for own in people]
    rows = [
        np.vstack([embedding.features(s.harmonics[None], embedding.traits(s)) for s in own])
        for own in people
    ]
    means = np.array([own.mean(axis=0) for own in rows])
    changes = np.vstack([own - own.mean(axis=0) for own in rows if len(own) > 1])
    # Those who drag a leg are few and much alike, so what they share is counted again.
    lopsided = np.array([alignment.lopsidedness(_harmonics(own)).mean() for own in people])
    apart = means - means.mean(axis=0)
    within = _scatter(changes)
    between = _scatter(apart) + _scatter(apart[lopsided > LOPSIDED])
    parts = (
        alignment.as_numbers(reference),
        means.mean(axis=0),
        *(_whitening(within[:n, :n], between[:n, :n]) for n in (FEATURES, ACC_FEATURES)),
    )
    return Model(*(part.astype(np.float32) for part in parts))


def _reference(strides: Sequence[TrunkStride]) -> Harmonics:
    """The average outline, made symmetric, with its steps along the forward axis."""
    reference = _outline([max(strides, key=lambda stride: stride.sizes[0])])
    reference[1::2, FORWARD] = 1j * reference[1::2, UP]  # a pendulum's, to say what forward is
    for _ in range(5):
        laid = [laid_on(reference, stride) for stride in strides]
        reference = _outline(laid + [_mirrored(stride) for stride in laid])
    return reference


def _laid_on_each_other(strides: Sequence[TrunkStride]) -> list[TrunkStride]:
    """A search tries several poses, so a difference of pose is no change to be learned."""
    outline = _outline(strides)
    return [laid_on(outline, stride) for stride in strides]


def _harmonics(strides: Sequence[TrunkStride]) -> Harmonics:
    return np.array([stride.harmonics for stride in strides])


def _outline(strides: Sequence[TrunkStride]) -> Harmonics:
    return alignment.outline(alignment.outline(_harmonics(strides)).mean(axis=0))


def _mirrored(stride: TrunkStride) -> TrunkStride:
    image = alignment.move(stride.harmonics[None], _MIRROR)[0]
    return stride._replace(harmonics=image).other_foot()


def _scatter(rows: Floats) -> Floats:
    return rows.T @ rows / len(rows)


def _whitening(within: Floats, between: Floats) -> Floats:
    floor = SHRINKAGE * np.diag(within).mean() * np.eye(len(within))
    variances, axes = np.linalg.eigh(within + BETWEEN_PEOPLE * between + floor)
    return axes / np.sqrt(variances) @ axes.T


if __name__ == "__main__":
    np.savez_compressed(embedding.MODEL, **model_without(None)._asdict())
