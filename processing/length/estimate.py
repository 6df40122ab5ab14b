"""The default step length: an inverted pendulum, scaled by walks of known distance."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats
from processing.measures.steps import Steps
from processing.problems import Notice
from processing.walk import Walk
from processing.walker import Known, Lesson, Walker

METHOD = "auto"


@dataclass(frozen=True)
class Lengths:
    step_m: Floats | None  # one for each row of Steps
    basis: str  # what the lengths rest on, or why there are none
    margin: float = 0.0  # half the interval's width, as a logarithm
    lessons: tuple[Lesson, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def interval(self, value: float) -> tuple[float, float]:
        return value * float(np.exp(-self.margin)), value * float(np.exp(self.margin))


def estimate_lengths(walk: Walk, steps: Steps, walker: Walker, known: Known) -> Lengths:
    if not steps.typical.any():
        return Lengths(None, "No walking was found.")
    leg_m = walker.leg_length_m or 0.53 * (walker.height_m or 1.7)
    spread = np.array([bout.motion.linear_m_s2[:, 2].std() for bout in walk.bouts])[steps.bout]
    duration_s = np.nan_to_num(steps.duration_s, nan=steps.mean(steps.duration_s))
    rise_m = np.clip(2.83 * spread * (duration_s / (2 * np.pi)) ** 2, 0.002, 0.08)
    step_m = 2.5 * np.sqrt(2 * leg_m * rise_m)
    scales = [lesson["scale"] for lesson in walker.learned(METHOD)]
    lessons: tuple[Lesson, ...] = ()
    if known.distance_m:
        scales = [known.distance_m / float(step_m.sum())]
        lessons = (Lesson(METHOD, {"scale": scales[0]}),)
    if scales:
        return Lengths(step_m * np.mean(scales), "From a walk of known distance.", 0.15, lessons)
    return Lengths(step_m, f"From a leg length of {leg_m:.2f} m.", 0.3)
