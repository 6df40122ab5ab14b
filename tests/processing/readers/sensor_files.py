"""The made-up walk as wearable sensors write it."""

import struct

import numpy as np

from tests.processing.readers.files import (
    ACC,
    EPOCH_S,
    GYR,
    GYR_DEG,
    LINEAR,
    TIME,
    G,
    clock,
    table,
    ticks,
    xyz,
)

ACTIGRAPH = (
    "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 "
    "date format M/d/yyyy at 50 Hz  Filter Normal -----------\n"
    "Start Time 08:58:00\nEpoch Period (hh:mm:ss) 00:00:00\n"
    "--------------------------------------------------"
)


SHIMMER_UNITS = "\t".join(["ms", *["m/(s^2)"] * 6, *["deg/s"] * 3])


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


# The app's name, the upload, and the acceleration and rotation that it should give.
SENSOR_FILES = {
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
