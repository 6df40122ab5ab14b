"""Names for the array types used throughout, and quicker forms of a few NumPy functions.

On a walk's small arrays, NumPy's own spend most of their time on handling their arguments.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.floating]
Ints: TypeAlias = NDArray[np.integer]
Flags: TypeAlias = NDArray[np.bool_]


def median(values: ArrayLike, axis: int = -1) -> Any:
    """As `np.median` along one axis, for at least one value and no NaN."""
    ordered = np.sort(values, axis)
    count = ordered.shape[axis]
    return (ordered.take(count // 2, axis) + ordered.take((count - 1) // 2, axis)) / 2


def cross(first: Floats, second: Floats) -> Floats:
    """As `np.cross`, for rows of three. Either argument may be one or many."""
    (a, b, c), (x, y, z) = first.T, second.T
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x]).T


def magnitudes(vectors: Floats) -> Floats:
    """The length of each row."""
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
