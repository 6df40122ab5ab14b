"""The learned part of the matcher. Simulated people prove only its arithmetic."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from processing.matching.auto import AutoMatcher
from processing.matching.auto.trunk_stride import mean_trunk_stride
from processing.matching.protocol import Entry, Query
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.recording import Sensor
from processing.simulation import person, simulate
from tests.processing.matching.auto.people import filled
from tests.processing.matching.walks import waveform_walk
from tests.shared import listed, needs_shared

BACK = Placement.LOWER_BACK


@cache
def recording(who, seed=0, **options):
    return simulate(person(who), placement=BACK, seed=seed, duration_s=14, **options).recording


def described(signal, placement=BACK):
    return AutoMatcher().describe(find_walk(signal, placement))


@cache
def gallery():
    return filled(Entry(str(who), str(who), BACK, described(recording(who))) for who in range(4))


def first(template, matcher=None):
    return (matcher or gallery()).search(Query(template, BACK)).ranking[0]


def test_each_step_fills_half_of_the_stride_however_long_it_took():
    def bounce(phase):  # one bounce a step, where the first step takes 60 % of the stride
        return np.cos(np.interp(phase % (2 * np.pi), np.array([0, 0.6, 1]) * 2 * np.pi, bounces))

    bounces = np.array([0, 1, 2]) * 2 * np.pi
    walk = waveform_walk(bounce, sideways=np.sin, forward=lambda phase: 2 * bounce(phase))
    (bout,) = walk.bouts
    times_s = bout.step_times_s + 0.1 * 1.1 * (np.arange(len(bout.step_times_s)) % 2)
    bouts = (replace(bout, step_times_s=times_s),)
    stride = mean_trunk_stride(replace(walk, placement=BACK, bouts=bouts))
    assert np.abs(stride.harmonics[:4, 0]) == pytest.approx([0, 0.5, 0, 0], abs=0.02)
    assert stride.stride_s == pytest.approx(1.1)
    assert abs(stride.first_step_share - 0.5) == pytest.approx(0.1)


@pytest.mark.parametrize("seed", range(3))
def test_the_sensor_may_face_any_way(seed):
    signal, turn = recording(2, 1), Rotation.random(rng=seed).as_matrix()
    sensor = signal.primary
    turned = Sensor(sensor.time_s, sensor.acc_m_s2 @ turn, sensor.gyr_rad_s @ turn)
    upright, found = (
        first(described(each)) for each in (signal, replace(signal, sensors={"main": turned}))
    )
    assert found.subject == upright.subject == "2"
    assert found.details["learned"] == pytest.approx(upright.details["learned"], abs=0.02)


def test_a_walk_without_a_gyroscope_is_compared_by_acceleration_alone():
    template = described(recording(2, 1, gyroscope=False))
    assert not template["embedding"].any()
    assert (first(template).subject, "learned" in first(template).details) == ("2", True)


@pytest.mark.parametrize("placement", [Placement.WAIST, Placement.OTHER])
def test_the_model_is_used_only_where_it_was_trained(placement):
    template = described(recording(2, 1), placement)
    assert not template["embedded"].any()
    assert "learned" not in first(template).details


def test_a_subject_enrolled_at_the_waist_is_ranked_beside_those_with_an_embedding():
    matcher = filled(Entry(str(n), str(n), BACK, described(recording(n))) for n in (0, 1))
    matcher.add(Entry("2", "2", Placement.WAIST, described(recording(2), Placement.WAIST)))
    assert [first(described(recording(who, 1)), matcher).subject for who in (1, 2)] == ["1", "2"]


@needs_shared
def test_the_slowest_real_patients_can_be_enrolled():
    for row in sorted(listed("felius"), key=lambda row: float(row["speed_m_s"]))[:2]:
        template = described(read_path(row["path"]))
        assert template["stride_s"] > 3
        assert template["embedded"].all()
