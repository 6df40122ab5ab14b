"""The made-up walk as phone apps write it in tables."""

import numpy as np

from tests.processing.readers.files import (
    ACC,
    BOOT_S,
    EPOCH_NS,
    EPOCH_S,
    GRAVITY,
    GYR,
    LINEAR,
    TIME,
    G,
    clock,
    table,
    ticks,
    xyz,
    zipped,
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


# The app's name, the upload, and the acceleration and rotation that it should give.
PHONE_FILES = {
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
    "MATLAB Mobile": (
        "MATLAB Mobile",
        table("Timestamp,X,Y,Z", clock("%d-%b-%Y %T.{ms:03}"), ACC),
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
}
