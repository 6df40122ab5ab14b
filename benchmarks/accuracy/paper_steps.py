"""Sun's attitude, Chan's steps and Nasr's steps and lengths, beside each paper's own figure."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks import WALKS
from benchmarks.accuracy.paper_attitude import attitude_errors, sinusoidal_motion
from benchmarks.accuracy.paper_lengths import real_table, recorded, simulated_table, thigh_lengths_m
from benchmarks.datasets.listing import rows_of
from benchmarks.pages.writing import table
from processing.arrays import Floats
from processing.papers.chan import peaks
from processing.papers.nasr.two_gyroscopes import find_swings
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.problems import UnsupportedError
from processing.readers import read_path
from processing.recording import Recording, Sensor
from processing.simulation import ACTIVITIES, person, simulate
from processing.walk import LEFT, RIGHT
from processing.walker import Known, Walker

Truth = dict[str, list[tuple[float, int]]]


def section() -> str:
    return "\n\n".join(
        ["## The papers' attitude, step and length methods", _sun(), _chan(), _nasr(), _lengths()]
    )


def _sun() -> str:
    rows = [["Paper: simulated sinusoids", "under 1", "under 0.1"]]
    cases = {f"Simulated sinusoids, {hz} Hz": (*sinusoidal_motion(hz), hz) for hz in (100, 50)}
    for rate_hz in (100, 50):
        walk = simulate(person(0), noise=0, rate_hz=rate_hz)
        sensor = walk.recording.primary
        case = (sensor.acc_m_s2, sensor.gyr_rad_s, walk.attitude, walk.linear_m_s2, rate_hz)
        cases[f"Simulated walk, pocket, {rate_hz} Hz"] = case
    for name, case in cases.items():
        rows.append([name, *(f"{error:.3f}" for error in attitude_errors(*case))])
    return f"""### Attitude by Runge-Kutta (Sun et al.)

The largest errors over 20 s, from noiseless readings. No real set here has a true attitude.

{table(["Motion", "Attitude (°)", "Linear acceleration (m/s²)"], rows)}"""


def _chan() -> str:
    header = ["Real set", "Rate (Hz)", "Walks", "Count error, mean peak", "Later walks"]
    header += ["Count error, counted threshold", "Stride time error (s)"]
    rows = [row for name in ("oxford", "stroke", "voisard") for row in _chan_rows(name)]
    return f"""### Acceleration peaks (Chan et al.)

The paper gives no count error. On one 10 m walk its stride time was 1.17 s against 1.15 s from
insoles, an error of 0.02 s, and it preferred 100 Hz to 60 and 10 Hz without figures.

Ours are mean absolute errors. Each person's first walk at a placement sets the counted threshold,
and only their later walks are scored with it. Lower rates are the same recordings sampled more
sparsely. Oxford is its pocket walks (the paper's placement); the others are the lower back. The
filter's cutoff is one of five tried on these sets, so the figures are in-sample to that extent.

{table(header, rows)}"""


def _chan_rows(name: str) -> list[list[object]]:
    listing = rows_of(name, **({"placement": "pocket"} if name == "oxford" else {}))
    recordings, truth, rows = [recorded(name, row) for row in listing], _true_steps(name), []
    for rate_hz in (100, 60, 10):
        plain, taught, strides, walkers = [], [], [], {}
        for row, recording in zip(listing, recordings, strict=True):
            walk = find_walk(_sampled(recording, rate_hz), Placement(row["placement"]))
            count, wearing = int(row["steps"]), (row["subject"], row["session"].split("_")[0])
            key = wearing if name == "oxford" else row["subject"]
            try:
                found = peaks.detect(walk, Walker(), Known())
                if key in walkers:
                    later = peaks.detect(walk, walkers[key], Known())
                    taught.append(len(later.step_times_s) / count - 1)
                else:
                    walkers[key] = Walker(
                        lessons=(peaks.detect(walk, Walker(), Known(step_count=count)).lesson,)
                    )
            except UnsupportedError:
                continue
            plain.append(len(found.step_times_s) / count - 1)
            true_s = np.array([time_s for time_s, _ in truth[row["file"]]])
            if found.stride_time_s and len(true_s):
                strides.append(found.stride_time_s - np.median(true_s[2:] - true_s[:-2]))
        counts = [f"{len(plain)} of {len(listing)}", _percent(plain), len(taught), _percent(taught)]
        rows.append([name, rate_hz, *counts, f"{np.mean(np.abs(strides)):.3f}"])
    return rows


def _nasr() -> str:
    truth, walks = _true_steps("hugadb"), rows_of("hugadb", activity="walk")
    rides = rows_of("hugadb", activity="cycle")
    people = len({row["subject"] for row in walks})
    rows = [["Paper", "3 people, 45 walks, hips", "1.08 %", "not given", "not given", "0"]]
    for label, mount in (
        ("Real, as worn", lambda recording, _: recording),
        ("Real, gyroscopes alone, each turned at random", _remounted),
    ):
        errors, sides, offsets_s = [], [], []
        for seed, row in enumerate(walks):
            found = _steps(mount(read_path(WALKS / "hugadb" / row["file"]), seed))
            true = np.array(truth[row["file"]])
            nearest = true[np.abs(found[:, :1] - true[:, 0]).argmin(axis=1)]
            errors.append(len(found) / len(true) - 1)
            sides += list(found[:, 1] == nearest[:, 1])
            offsets_s += list(np.abs(found[:, 0] - nearest[:, 0]))
        false = sum(len(_steps(mount(read_path(WALKS / "hugadb" / r["file"]), 0))) for r in rides)
        data = f"HuGaDB: {people} people, {len(walks)} walks, {len(rides)} rides, thighs"
        timing = f"{1000 * np.median(offsets_s):.0f} ms"
        rows.append(
            [label, data, _percent(errors, 2), f"{100 * np.mean(sides):.1f} %", timing, false]
        )
    others = [
        simulate(person(who), placement=placement, activity=activity).recording
        for who in range(100, 105)
        for placement in (Placement.TWO_HIPS, Placement.TWO_THIGHS)
        for activity in ACTIVITIES
    ]
    header = ["Source", "Data", "Count error", "Sides right", "Median timing error", "False steps"]
    return f"""### Two gyroscopes (Nasr and Nadeem)

{table(header, rows)}

False steps are those found in other activities: rocking, twirling on a chair, sitting down and
standing up, and jumping in the paper, and cycling in HuGaDB. In {len(others)} simulated recordings
of all five and of standing still, we find {sum(len(_steps(other)) for other in others)}.

These figures are in-sample: the rules for the sign of the swing and for pedalling were designed on
these recordings, which hold brisk, healthy walkers and one cyclist. No real recording from the
hips, of a slow or impaired walker, or of the paper's four activities was available."""


def _lengths() -> str:
    low_m, middle_m, high_m = np.percentile(thigh_lengths_m(), [0, 50, 100])
    return f"""### Four step lengths (Nasr and Nadeem)

Accuracy is 100 % less the mean absolute error of the distance, as in the paper. Vertical
displacement and Weinberg take their constants from one walk by the same person at normal pace,
which is not scored.

**The hip angle and auto-calibrated Weinberg could be checked only in simulation.** No public
recording has both hips and known lengths. The simulated hip sensor follows the paper's premise and
pitches by exactly half the leg's angle; on a real belt, each further degree of pitch in late
stance is about a tenth of the angle measured, and of the length. With part of the
pelvis's pitch added, simulated accuracy falls under 95 %. So the hip rows show that the arithmetic
is right under the premise, and no more.
Each of ten simulated people makes three walks of 40 steps, from standing to standing, and the
auto-calibrated constants carry on from walk to walk. The lowest single walk is in brackets.
The last row is the method without our scaling of the rises, on only those walks in which it
trusts some step.

{simulated_table()}

On HuGaDB's real thighs, which have no length truth, the hip angle gives mean steps of
{low_m:.2f} to {high_m:.2f} m (median {middle_m:.2f} m).

The two methods that need only one accelerometer, on real walks. The treadmill's truth is a mean
step length. Where no paces are named, each person's first walk calibrates the rest. Vertical
displacement leaves out people whose height is not listed.

{real_table()}"""


def _true_steps(name: str) -> Truth:
    truth: Truth = defaultdict(list)
    for line in (WALKS / name / "steps.csv").read_text(encoding="utf-8").splitlines()[1:]:
        file, time_s, side = line.split(",")
        truth[file].append((float(time_s), LEFT if side == "left" else RIGHT))
    return truth


def _sampled(recording: Recording, rate_hz: float) -> Recording:
    sensor = recording.primary
    time_s = np.arange(sensor.time_s[0], sensor.time_s[-1], 1 / rate_hz)
    acc, gyr = (
        None if v is None else np.column_stack([np.interp(time_s, sensor.time_s, a) for a in v.T])
        for v in (sensor.acc_m_s2, sensor.gyr_rad_s)
    )
    return replace(recording, sensors={"main": Sensor(time_s, acc, gyr)})


def _remounted(recording: Recording, seed: int) -> Recording:
    pairs = zip(recording.sensors.items(), Rotation.random(2, rng=seed), strict=True)
    return Recording({n: Sensor(s.time_s, None, turn.apply(s.gyr_rad_s)) for (n, s), turn in pairs})


def _steps(recording: Recording) -> Floats:
    """A row of time and side for each step."""
    runs = [run for stretch in find_swings(recording) for run in stretch.runs]
    return np.vstack([np.empty((0, 2)), *(np.c_[run.step_times_s, run.sides] for run in runs)])


def _percent(errors: list[float], decimals: int = 1) -> str:
    return f"{100 * np.mean(np.abs(errors)):.{decimals}f} %"
