"""Work on a walk that several methods ask for."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from processing.walk import Walk

Result = TypeVar("Result")


def once_for_each_walk(work: Callable[[Walk], Result]) -> Callable[[Walk], Result]:
    """The result is shared, so nobody may change it. It is forgotten with the walk."""
    known: WeakKeyDictionary[Walk, Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(walk: Walk) -> Result:
        if walk not in known:
            known[walk] = work(walk)
        return known[walk]

    return remembered
