"""Each app's layout, holding the same made-up walk."""

import json
import struct

import numpy as np
import pytest

from tests.processing.readers.files import (
    ACC,
    EPOCH_S,
    GRAVITY,
    GYR,
    GYR_DEG,
    LINEAR,
    TIME,
    G,
    assert_walk,
    clock,
    codes,
    read,
    refusal,
    table,
    ticks,
    zipped,
)

EPOCH_NS = ticks(10**9, EPOCH_S * 10**9)


def xyz(*patterns, delimiter=","):
    return delimiter.join(
        p.replace("#", a).replace("@", a.upper()) for p in patterns for a in "xyz"
    )


def phyphox(unit, values, time_s=TIME):
    return table(
        '"Time (s)";' + xyz(f'"@ ({unit})"', delimiter=";"),
        time_s,
        values,
        delimiter=";",
        decimal=",",
    )


def sensor_logger(platform, standardised="false", **sensors):
    files = {
        f"{name}.csv": table("time,seconds_elapsed,z,y,x", EPOCH_NS, TIME, values[:, ::-1])
        for name, values in sensors.items()
    }
    files["Metadata.csv"] = (
        f"version,platform,sampleRateMs,standardisation\n3,{platform},10|10|10|10|10,{standardised}"
    )
    return zipped(files | {"Annotation.csv": "", "Magnetometer.csv": files["Gyroscope.csv"]})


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


BOOT_S = (TIME + 8844.3).tolist()
RESEARCHKIT = [{"timestamp": s} | v for s, v in zip(BOOT_S, vectors(-ACC / G), strict=True)]
DEVICE_MOTION = records(
    attitude=[{"x": 0, "y": 0, "z": 0, "w": 1}] * 200,
    timestamp=BOOT_S,
    rotationRate=vectors(GYR),
    userAcceleration=vectors(-LINEAR / G),
    gravity=vectors(-GRAVITY / G),
    magneticField=[{"x": 1, "y": 2, "z": 3, "accuracy": -1}] * 200,
)
ACTIGRAPH = (
    "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 "
    "date format M/d/yyyy at 50 Hz  Filter Normal -----------\n"
    "Start Time 08:58:00\nEpoch Period (hh:mm:ss) 00:00:00\n"
    "--------------------------------------------------"
)
SHIMMER_UNITS = "\t".join(["ms", *["m/(s^2)"] * 6, *["deg/s"] * 3])

# The app's name, the upload, and the acceleration and rotation that it should give.
CASES = {
    "phyphox": (
        "phyphox",
        zipped(
            {
                "Linear Accelerometer.csv": phyphox("m/s^2", LINEAR),
                "Accelerometer.csv": phyphox("m/s^2", ACC),
                "Gyroscope.csv": phyphox("rad/s", GYR),
                "Magnetometer.csv": phyphox("µT", ACC),
            }
        ),
        ACC,
        GYR,
    ),
    "phyphox without g": (
        "phyphox",
        {"Linear Accelerometer.csv": phyphox("m/s^2", LINEAR)},
        LINEAR,
        None,
    ),
    "Sensor Logger Android": (
        "Sensor Logger",
        sensor_logger(
            "android",
            Accelerometer=LINEAR,
            TotalAcceleration=ACC,
            AccelerometerUncalibrated=ACC + 1,
            Gyroscope=GYR,
            GyroscopeUncalibrated=GYR + 1,
        ),
        ACC,
        GYR,
    ),
    "Sensor Logger iOS": (
        "Sensor Logger (iOS)",
        sensor_logger(
            "ios", Accelerometer=-LINEAR, Gravity=-GRAVITY, Gyroscope=GYR, WatchAccelerometer=ACC
        ),
        ACC,
        GYR,
    ),
    "Sensor Logger iOS uncalibrated": (
        "Sensor Logger (iOS)",
        sensor_logger(
            "ios", Accelerometer=-LINEAR, AccelerometerUncalibrated=-ACC / G, Gyroscope=GYR
        ),
        ACC,
        GYR,
    ),
    "Sensor Logger iOS standardised": (
        "Sensor Logger",
        sensor_logger(
            "ios", "true", Accelerometer=LINEAR, AccelerometerUncalibrated=ACC, Gyroscope=GYR
        ),
        ACC,
        GYR,
    ),
    "Sensor Logger without gravity": (
        "Sensor Logger",
        sensor_logger("android", Accelerometer=LINEAR, Gyroscope=GYR),
        LINEAR,
        GYR,
    ),
    "Sensor Logger watch": (
        "Sensor Logger (iOS)",
        {
            "WristMotion.csv": table(
                "time,seconds_elapsed," + xyz("rotationRate@", "gravity@", "acceleration@"),
                EPOCH_NS,
                TIME,
                GYR,
                -GRAVITY / G,
                -LINEAR / G,
            ),
            "Metadata.csv": "version,platform\n3,ios",
        },
        ACC,
        GYR,
    ),
    "Sensor Logger JSON": (
        "Sensor Logger (iOS)",
        sensor_logger_json("ios", Accelerometer=-LINEAR, Gravity=-GRAVITY, Gyroscope=GYR),
        ACC,
        GYR,
    ),
    "SensorLog": (
        "SensorLog",
        table(
            "loggingTime(txt),locationTimestamp_since1970(s),accelerometerTimestamp_sinceReboot(s),"
            + xyz("accelerometerAcceleration@(G)")
            + ",gyroTimestamp_sinceReboot(s),"
            + xyz("gyroRotation@(rad/s)")
            + ",motionTimestamp_sinceReboot(s),"
            + xyz("motionRotationRate@(rad/s)", "motionUserAcceleration@(G)", "motionGravity@(G)"),
            clock("%FT%T.%f+01:00", time_s=TIME * 1.1),
            TIME * 2 + EPOCH_S,
            BOOT_S,
            -ACC / G,
            BOOT_S,
            GYR,
            BOOT_S,
            GYR,
            -LINEAR / G,
            -GRAVITY / G,
        ),
        ACC,
        GYR,
    ),
    "SensorLog motion only": (
        "SensorLog",
        table(
            "loggingTime(txt)," + xyz("motionUserAcceleration@(G)", "motionGravity@(G)"),
            clock("%F %T.{ms:03} +0100"),
            -LINEAR / G,
            -GRAVITY / G,
        ),
        ACC,
        None,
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
    "Physics Toolbox": (
        "Physics Toolbox",
        table(
            "\n# sensors\ntime;" + xyz("gF#", "a#", "w#", delimiter=";") + ";TgF;Gain;",
            clock("%T:{ms:03}"),
            ACC / G,
            LINEAR,
            GYR,
            TIME,
            ["−∞;"] * 200,
            delimiter=";",
            decimal=",",
        ).replace("-", "−"),
        ACC,
        GYR,
    ),
    "Physics Toolbox iOS": (
        "Physics Toolbox (iOS)",
        table("time," + xyz("gF#"), clock("%F %T.{ms:03}0"), -ACC / G),
        ACC,
        None,
    ),
    "Physics Toolbox linear": (
        "Physics Toolbox",
        table("time,ax,ay,az,atotal", TIME, LINEAR, TIME),
        LINEAR,
        None,
    ),
    "home-made, named like Physics Toolbox": (
        "Unknown app",
        table("time,ax,ay,az", TIME, ACC / G),
        ACC,
        None,
    ),
    "AndroSensor": (
        "AndroSensor",
        table(
            "sep=;\n"
            + xyz(
                "ACCELEROMETER @ (m/s²)",
                "GRAVITY @ (m/s²)",
                "LINEAR ACCELERATION @ (m/s²)",
                "GYROSCOPE @ (rad/s)",
                delimiter=";",
            )
            + ";Satellites in range;Time since start in ms ;YYYY-MO-DD HH-MI-SS_SSS",
            ACC,
            GRAVITY,
            LINEAR,
            GYR,
            ["0 / 0"] * 200,
            ticks(1000, 32),
            clock("%F %T:{ms:03}"),
            delimiter=";",
            decimal=",",
        ),
        ACC,
        GYR,
    ),
    "gravity beside a plain name": (
        "Unknown app",
        table("t," + xyz("acc_#", "gravity_#"), TIME, LINEAR, GRAVITY),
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
    "MATLAB Mobile": (
        "MATLAB Mobile",
        table("Timestamp,X,Y,Z", clock("%d-%b-%Y %T.{ms:03}"), ACC),
        ACC,
        None,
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
    "a row for each sensor": (
        "Unknown app",
        table(
            "timestamp,sensor,x,y,z",
            np.repeat(TIME, 3),
            ["ACC", "GYRO", "MAG"] * 200,
            np.hstack([ACC, GYR, 4 * ACC]).reshape(-1, 3),
        ),
        ACC,
        GYR,
    ),
    "Xsens DOT": (
        "Xsens DOT",
        table(
            "sep=,\nDeviceTag:,A\nOutputRate:,60Hz\n\nPacketCounter,SampleTimeFine,"
            + xyz("Acc_@", "Gyr_@"),
            range(200),
            [t % 2**32 for t in ticks(10**6, 2**32 - 10**6)],
            ACC,
            GYR_DEG,
            delimiter=", ",
        ),
        ACC,
        GYR,
    ),
    "Xsens without preamble": (
        "Xsens",
        table("PacketCounter,SampleTimeFine," + xyz("FreeAcc_@"), range(200), ticks(10**4), LINEAR),
        LINEAR,
        None,
    ),
    "MT Manager ticks": (
        "Xsens MT Manager",
        table(
            "//  MT Manager version: 2019.2\nPacketCounter\tSampleTimeFine\t"
            + xyz("Acc_@", "FreeAcc_@", "Gyr_@", delimiter="\t"),
            range(200),
            ticks(10**4, 777),
            ACC,
            LINEAR,
            GYR,
            delimiter="\t",
        ),
        ACC,
        GYR,
    ),
    "MT Manager empty times": (
        "Xsens MT Manager",
        table(
            "// Update Rate: 50.0Hz\nPacketCounter\tSampleTimeFine\tYear\tSecond\tUTC_Nano\t"
            + xyz("Acc_@", delimiter="\t"),
            [f"{n:05}" for n in range(200)],
            ["\t\t\t"] * 200,
            ACC,
            delimiter="\t",
        ),
        ACC,
        None,
    ),
    "MetaMotion": (
        "MetaMotion",
        {
            f"A_MetaWear_{sensor}_50.000Hz_1.4.4.csv": table(
                "epoc (ms),timestamp (+0100),elapsed (s)," + xyz(f"#-axis ({unit})"),
                ticks(1000, EPOCH_S * 1000),
                clock("%FT%H.%M.%S.{ms:03}"),
                TIME,
                values,
            )
            for sensor, unit, values in [
                ("Accelerometer", "g", ACC / G),
                ("Gyroscope", "deg/s", GYR_DEG),
            ]
        },
        ACC,
        GYR,
    ),
    "Shimmer": (
        "Shimmer",
        table(
            '"sep=\t"\nS_1A_Timestamp_Unix_CAL\t'
            + xyz("S_1A_Accel_WR_@_CAL", "S_1A_Accel_LN_@_CAL", "S_1A_Gyro_@_CAL", delimiter="\t")
            + f"\t\n{SHIMMER_UNITS}\t",
            ticks(1000, EPOCH_S * 1000),
            ACC + 1,
            ACC,
            GYR_DEG,
            delimiter="\t",
        ),
        ACC,
        GYR,
    ),
    "Shimmer, four header rows": (
        "Unknown app",
        table(
            "\t".join(["Shimmer"] * 10)
            + "\nTimestamp\t"
            + xyz(
                "Low Noise Accelerometer @",
                "Wide Range Accelerometer @",
                "Gyroscope @",
                delimiter="\t",
            )
            + "\n"
            + "\t".join(["CAL"] * 10)
            + f"\n{SHIMMER_UNITS}",
            ticks(1000),
            ACC,
            ACC + 1,
            GYR_DEG,
            delimiter="\t",
        ),
        ACC,
        GYR,
    ),
    "ActiGraph": (
        "ActiGraph",
        table(f"{ACTIGRAPH}\n" + xyz("Accelerometer @"), ACC / G),
        ACC,
        None,
    ),
    "ActiGraph without header": ("ActiGraph", table(ACTIGRAPH, ACC / G), ACC, None),
    "ActiGraph numbered axes": (
        "ActiGraph",
        table(
            f"{ACTIGRAPH}\nTimestamp,Axis1,Axis2,Axis3",
            clock("%-m/%-d/%Y %T.{ms:03}"),
            ACC / G,
        ),
        ACC,
        None,
    ),
    "GENEActiv": (
        "GENEActiv",
        table(
            "Device Type,GENEActiv\0\0\0\nCalibration Date,2017-11-23 11:45:28:000\nRange,-8 to 8"
            + "\n" * 97,
            clock("%F %T:{ms:03}"),
            ACC / G,
            ["0,0,31.6"] * 200,
        ),
        ACC,
        None,
    ),
    "Axivity": ("Axivity", table("", clock("%F %T.{ms:03}"), ACC / G, GYR_DEG), ACC, GYR),
    "x-io": (
        "x-io",
        {
            "Inertial.csv": table(
                "Timestamp (us)," + xyz("Gyroscope @ (deg/s)", "Accelerometer @ (g)"),
                ticks(10**6),
                GYR_DEG,
                ACC / G,
            ),
            "HighGAccelerometer.csv": table(
                "Timestamp (us)," + xyz("@ Axis (g)"), ticks(10**6), ACC / 9
            ),
        },
        ACC,
        GYR,
    ),
    "WitMotion": (
        "WitMotion",
        table(
            "time\tDeviceName\t"
            + xyz("Acc@(g)", "As@(°/s)", "Angle@(°)", "H@(uT)", delimiter="\t"),
            clock("%Y-%-m-%-d %T.{ms}"),
            ["WT901(1)"] * 200,
            ACC / G,
            GYR_DEG,
            GYR,
            [["null"] * 3] * 200,
            delimiter="\t",
            decimal=",",
        ),
        ACC,
        GYR,
    ),
    "Delsys": (
        "Delsys Trigno",
        table(
            'Label: S 1: EMG 1 Sampling frequency: 1.2e+003\n\nX[s],"S 1: EMG 1",'
            + xyz('X[s],"S 1: ACC.@ 1"'),
            TIME / 9,
            TIME,
            *[c for axis in ACC.T for c in (TIME, axis / G)],
        )
        + "0.5,0.1,,,,,,\n" * 900,
        ACC,
        None,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_app(case):
    app, files, acc, gyr = CASES[case]
    recording = read(files)
    assert_walk(recording, acc, gyr)
    assert recording.source.app == app
    assert set(codes(recording)) <= {"no_gravity", "unit_assumed"}


def test_phyphox_pauses_come_from_its_metadata():
    events = (
        '"event";"experiment time";"system time"\n"START";0,0E0;1,7E9\n"PAUSE";1,5E0;1,8E9\n'
        '"START";1,5E0;1,9E9\n"START";9,0E1;2,0E9\n'
    )
    recording = read(zipped({"Raw Data.csv": phyphox("m/s^2", ACC), "meta/time.csv": events}))
    assert recording.pauses_s == (1.5,)


@pytest.mark.parametrize(
    "top", [ACTIGRAPH.replace("00:00:00", "00:01:00"), "TimeStamp,axis1,axis2,axis3,steps,vm"]
)
def test_activity_counts_are_refused(top):
    assert refusal(table(top, clock("%FT%TZ"), ["44,9,0,0,45"] * 200)).code == "activity_counts"


def test_a_nameless_signal_without_gravity_is_read_with_a_warning():
    assert "sensor_assumed" in codes(
        read(table("time,seconds_elapsed,z,y,x", EPOCH_NS, TIME, LINEAR))
    )


def cwa_block(second, layout, scales, data, count):
    stamp = 24 << 26 | 3 << 22 | 5 << 17 | 14 << 12 | second
    rate_code = 9  # 50 Hz
    head = struct.pack(
        "<2sHHIIIHHBBBBhH",
        b"AX",
        508,
        0,
        0,
        0,
        stamp,
        scales,
        0,
        0,
        0,
        rate_code,
        layout,
        second * 50 - count[0],
        count[1],
    )
    body = (head + data).ljust(510, b"\0")
    return body + struct.pack("<H", -int(np.frombuffer(body, "<u2").sum()) % 2**16)


def cwa(layout, scales, samples, per_block):
    blocks = [
        cwa_block(n // 50, layout, scales, samples[n : n + per_block].tobytes(), (n, per_block))
        for n in range(0, len(samples), per_block)
    ]
    return b"MD\xfc\x03".ljust(1024) + b"".join(blocks)


AX6_COUNTS = np.rint(np.hstack([GYR_DEG / 250 * 32768, ACC / G * 4096]))
AX6 = cwa(0x62, 4 << 13 | 5 << 10, AX6_COUNTS.astype("<i2"), 40)
AX3_WORDS = ((np.rint(ACC / G * 128).astype(int) & 0x3FF) << [0, 10, 20]).sum(axis=1) | 1 << 30
AX3 = cwa(0x30, 0, AX3_WORDS.astype("<u4"), 100)


def test_axivity_ax6_binary_with_a_damaged_block():
    damaged = AX6[-512:-100] + bytes([AX6[-100] ^ 1]) + AX6[-99:]
    assert_walk(read(AX6 + damaged), tolerance=2e-3)


def test_axivity_ax3_packed_binary():
    assert_walk(read(AX3), gyr=None, tolerance=0.04)
