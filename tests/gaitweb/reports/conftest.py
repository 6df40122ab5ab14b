"""Walks with chosen figures. They share one real analysis, so that no job has to run."""

import copy
import uuid
from datetime import date, timedelta
from functools import cache

import pytest

from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.services.trace import vertical_trace
from processing.measures.retest import RETEST_ERROR
from processing.pipeline import analyse
from processing.placement import Placement
from processing.simulation import person, simulate
from processing.walker import Walker

FIRST_DAY = date(2024, 3, 1)


@cache
def analysed():
    walk = simulate(person(1), placement=Placement.LOWER_BACK, duration_s=24, rate_hz=50)
    analysis = analyse(walk.recording, Placement.LOWER_BACK, Walker(1.7))
    return analysis.as_json(), vertical_trace(analysis.walk)


@pytest.fixture
def subject(add_subject):
    return add_subject("P1", birth_year=1950, sex="female")


@pytest.fixture
def add_walk(gallery, subject):
    def add(day=0, speed=1.0, *, values=None, result=None, **fields):
        stored, trace = analysed()
        stored = copy.deepcopy(stored) | (result or {})
        stored["measures"]["speed_m_s"]["interval"] = [speed - 0.1, speed + 0.1]
        for key, value in ({"speed_m_s": speed} | (values or {})).items():
            stored["measures"][key]["value"] = value
        usual = {"subject": subject, "placement": "lower_back", "pace": "normal", "status": "done"}
        walk = Recording.objects.create(
            gallery=gallery,
            walked_on=FIRST_DAY + timedelta(days=day),
            **usual | {"name": "walk.csv", "sha256": uuid.uuid4().hex} | fields,
        )
        Analysis.objects.create(
            recording=walk, version=1, result=stored, trace=trace, step_count=stored["step_count"]
        )
        return walk

    return add


@pytest.fixture
def retest_error(monkeypatch):
    """Pins that of speed, so that measuring it again changes no verdict here."""
    monkeypatch.setitem(RETEST_ERROR, "speed_m_s", 0.15)
