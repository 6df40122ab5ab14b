"""Fit the step-length laws. `python -m benchmarks.fitting.length` prints their constants."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import stats

from benchmarks.lengths import Case, cases
from processing.arrays import Floats
from processing.length.laws import TERMS, Law, terms
from processing.length.size import ASSUMED_HEIGHT_M

OUTLIER = 0.06  # errors beyond this count linearly (Huber), so that one odd walker cannot steer
ITERATIONS = 12


@dataclass(frozen=True)
class Recipe:
    """Each person counts once in each group, times the group's weight."""

    own: Mapping[str, float]  # groups recorded at this placement
    models: tuple[tuple[str, ...], ...]  # each is fitted alone, and their constants are averaged
    helpers: Mapping[str, float]  # groups from nearby: they shape the exponents, not the scale


PENDULUM = (("swing", "step_time"),)
RECIPES = {
    "lower_back": Recipe(
        {"stroke": 1, "voisard": 1},
        (("swing", "waddle"), ("swing", "step_time", "limp")),
        {"sle waist": 0.3, "sle treadmill": 0.3},
    ),
    # The treadmill's lengths are less sure than the measured path's.
    "waist": Recipe(
        {"sle waist": 1, "sle treadmill": 0.3}, PENDULUM, {"stroke": 0.1, "voisard": 0.1}
    ),
    "pocket": Recipe({"sle pocket": 1}, PENDULUM, {}),
    # Santos has one pace and no heights, so it can settle little but the scale.
    "thigh": Recipe({"santos": 0.3}, PENDULUM, {"sle pocket": 1}),
    "anywhere": Recipe({"stroke": 1, "voisard": 1, "sle waist": 1, "sle pocket": 2}, PENDULUM, {}),
}


@cache
def _problem(case: Case) -> tuple[Floats, Floats, float]:
    """Each step's terms and its share in the true figure, and ln(that figure / height)."""
    height_m = case.height_m or ASSUMED_HEIGHT_M
    rows = terms(case.oscillation, height_m)
    if case.step_length_m:
        typical = rows[case.steps.typical]
        return (
            typical,
            np.full(len(typical), 1 / len(typical)),
            np.log(case.step_length_m / height_m),
        )
    return rows, np.ones(len(rows)), np.log(case.distance_m / height_m)


def _error(case: Case, constants: Floats) -> tuple[float, Floats]:
    """ln(estimate / truth), and its slope in each constant."""
    rows, shares, truth = _problem(case)
    parts = shares * np.exp(rows @ constants)
    return float(np.log(parts.sum()) - truth), parts @ rows / parts.sum()


def _weights(walks: Sequence[Case], groups: Mapping[str, float]) -> Floats:
    counts = Counter((case.group, case.person) for case in walks)
    return np.array([groups[case.group] / counts[case.group, case.person] for case in walks])


@cache
def fit(name: str, without: frozenset[str] = frozenset()) -> Floats:
    """The constants of one law by Gauss-Newton, leaving out the people or groups named."""
    recipe = RECIPES[name]
    groups = {**recipe.own, **recipe.helpers}
    walks = [c for group in groups for c in cases(group) if not {c.person, group} & without]
    weights = _weights(walks, groups)
    helper = np.array([case.group in recipe.helpers for case in walks], dtype=float)
    fits = []
    for model in recipe.models:
        free = [0, *map(TERMS.index, model)]
        constants, offset = np.zeros(len(TERMS)), 0.0
        for _ in range(ITERATIONS):
            errors, slopes = map(np.array, zip(*(_error(c, constants) for c in walks), strict=True))
            errors += offset * helper
            root = np.sqrt(weights * OUTLIER / np.maximum(np.abs(errors), OUTLIER))
            design = np.column_stack([slopes[:, free], helper]) * root[:, None]
            *change, shift = np.linalg.lstsq(design, -errors * root)[0]
            constants[free] += change
            offset += shift
        fits.append(constants)
    return np.mean(fits, axis=0)


def margin(errors: Sequence[float], people: Sequence[str]) -> float:
    """Half of the 95 % prediction interval, by Student's t, with each person counted once."""
    squares = [np.mean(np.square(errors)[np.array(people) == person]) for person in set(people)]
    return float(stats.t.ppf(0.975, len(squares) - 1) * np.sqrt(np.mean(squares)))


def law(name: str, without: frozenset[str] = frozenset()) -> Law:
    """The law, with the margin of its errors on each remaining person left out in turn."""
    walks = [
        case
        for group in RECIPES[name].own
        for case in cases(group)
        if not {case.person, group} & without
    ]
    errors = [_error(case, fit(name, frozenset({case.person}) | without))[0] for case in walks]
    return Law(tuple(fit(name, without)), margin(errors, [case.person for case in walks]))


def main() -> None:
    for name in RECIPES:
        fitted = law(name)
        constants = tuple(round(float(value), 3) for value in fitted.constants)
        print(f'"{name}": Law({constants}, {fitted.margin:.3f}),')


if __name__ == "__main__":
    main()
