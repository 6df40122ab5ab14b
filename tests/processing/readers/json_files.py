"""The made-up walk as apps write it in JSON."""

import json

import numpy as np

from tests.processing.readers.files import (
    ACC,
    BOOT_S,
    EPOCH_NS,
    GRAVITY,
    GYR,
    LINEAR,
    TIME,
    G,
    clock,
    ticks,
)


def vectors(values):
    return [dict(zip("xyz", row, strict=True)) for row in values.tolist()]


def records(**series):
    return [dict(zip(series, row, strict=True)) for row in zip(*series.values(), strict=True)]


def sensor_logger_json(platform, **sensors):
    rows = [
        {"sensor": name, "time": str(ns), "seconds_elapsed": str(s)}
        | {a: str(v) for a, v in vector.items()}
        for name, values in sensors.items()
        for ns, s, vector in zip(EPOCH_NS, TIME.tolist(), vectors(values), strict=True)
    ]
    return json.dumps([*rows, {"sensor": "Metadata", "version": "3", "platform": platform}])


RESEARCHKIT = [{"timestamp": s} | v for s, v in zip(BOOT_S, vectors(-ACC / G), strict=True)]


DEVICE_MOTION = records(
    attitude=[{"x": 0, "y": 0, "z": 0, "w": 1}] * 200,
    timestamp=BOOT_S,
    rotationRate=vectors(GYR),
    userAcceleration=vectors(-LINEAR / G),
    gravity=vectors(-GRAVITY / G),
    magneticField=[{"x": 1, "y": 2, "z": 3, "accuracy": -1}] * 200,
)


# The app's name, the upload, and the acceleration and rotation that it should give.
JSON_FILES = {
    "Sensor Logger JSON": (
        "Sensor Logger (iOS)",
        sensor_logger_json("ios", Accelerometer=-LINEAR, Gravity=-GRAVITY, Gyroscope=GYR),
        ACC,
        GYR,
    ),
    "SensorLog JSON": (
        "SensorLog",
        json.dumps(
            records(
                loggingTime=clock("%FT%T.%fZ"),
                **{
                    f"accelerometerAcceleration{a}": list(map(str, -v / G))
                    for a, v in zip("XYZ", ACC.T, strict=True)
                },
            )
        ),
        ACC,
        None,
    ),
    "JSON with two words for the gyroscope": (
        "ResearchKit",
        json.dumps(
            [
                {"sensorType": kind, "timestamp": s} | v
                for kind, values in [
                    ("accelerometer", -ACC / G),
                    ("gyro", GYR),
                    ("rotationRate", GYR),
                ]
                for s, v in zip(BOOT_S, vectors(values), strict=True)
            ]
        ),
        ACC,
        GYR,
    ),
    "ResearchKit": ("ResearchKit", json.dumps(RESEARCHKIT), ACC, None),
    "ResearchKit items": (
        "ResearchKit",
        json.dumps({"items": RESEARCHKIT}, indent=1).encode("utf-16"),
        ACC,
        None,
    ),
    "ResearchKit with a remark": ("ResearchKit", "// walk\n" + json.dumps(RESEARCHKIT), ACC, None),
    "ResearchKit cut off": (
        "ResearchKit",
        json.dumps(RESEARCHKIT)[:-1] + ', {"timestamp": 88',
        ACC,
        None,
    ),
    "ResearchKit in two files": (
        "ResearchKit",
        {
            "accel.json": json.dumps({"items": RESEARCHKIT}),
            "gyro.json": json.dumps(
                {"items": [r | v for r, v in zip(RESEARCHKIT, vectors(GYR), strict=True)]}
            ),
        },
        ACC,
        GYR,
    ),
    "Core Motion": ("Core Motion", json.dumps(DEVICE_MOTION), ACC, GYR),
    "Core Motion lines": ("Core Motion", "\n".join(map(json.dumps, DEVICE_MOTION)), ACC, GYR),
    "JSON by sensor": (
        "Unknown app",
        json.dumps(
            {
                "name": "Ann",
                "accelerometer": [{"t": s} | v for s, v in zip(BOOT_S, vectors(ACC), strict=True)],
                "gyroscope": records(t=BOOT_S, values=GYR.tolist()),
            }
        ),
        ACC,
        GYR,
    ),
    "JSON by column": (
        "Unknown app",
        json.dumps({"time": BOOT_S, "acc": dict(zip("xyz", ACC.T.tolist(), strict=True))}),
        ACC,
        None,
    ),
    "JSON of rows": ("Unknown app", json.dumps(np.column_stack([TIME, ACC]).tolist()), ACC, None),
    "web browser": (
        "Web browser",
        json.dumps(
            records(
                timeStamp=ticks(1000),
                acceleration=vectors(LINEAR),
                accelerationIncludingGravity=vectors(ACC),
            )
        ),
        ACC,
        None,
    ),
}
