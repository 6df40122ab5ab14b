"""Run one analyser on a plain CSV from the lower back, and print its timings as JSON.

    python peer_worker.py TOOL FILE HEIGHT_M WARM_RUNS

Each reads the file and returns the walking speed, to show that the work was done.
This file runs in each tool's own environment, so it imports nothing at the top that they lack.
"""

import json
import statistics
import sys
import time
import warnings
from functools import partial
from pathlib import Path

RATE_HZ = 100.0


def gaitweb(path: Path, height_m: float) -> float:
    from processing.pipeline import analyse
    from processing.placement import Placement
    from processing.readers import read_path
    from processing.walker import Walker

    result = analyse(read_path(path), Placement.LOWER_BACK, Walker(height_m)).as_json()
    return json.loads(json.dumps(result))["speed_m_s"]


def mobgap(path: Path, height_m: float) -> float:
    import numpy as np
    import pandas as pd
    from mobgap.data import GaitDatasetFromData
    from mobgap.pipeline import MobilisedPipelineHealthy

    table = pd.read_csv(path).drop(columns="time_s")
    table[["gyr_x", "gyr_y", "gyr_z"]] = np.degrees(table[["gyr_x", "gyr_y", "gyr_z"]])
    dataset = GaitDatasetFromData(
        {"walk": {"LowerBack": table}},
        RATE_HZ,
        {"walk": {"height_m": height_m, "sensor_height_m": 0.57 * height_m, "cohort": "HA"}},
        {"walk": {"measurement_condition": "laboratory"}},
    )
    return MobilisedPipelineHealthy().run(dataset[0]).per_wb_parameters_["walking_speed_mps"].mean()


def skdh(path: Path, height_m: float) -> float:
    import numpy as np
    import pandas as pd
    from skdh.gait import GaitLumbar

    table = pd.read_csv(path)
    signals = {
        "time": table["time_s"].to_numpy() + 1.7e9,
        "accel": table[["acc_x", "acc_y", "acc_z"]].to_numpy() / 9.80665,
        "gyro": table[["gyr_x", "gyr_y", "gyr_z"]].to_numpy(),
    }
    found = GaitLumbar().predict(**signals, fs=RATE_HZ, height=height_m, gait_pred=True)
    return np.nanmean(next(found[key] for key in found if key.endswith("gait speed")))


def main() -> None:
    tool, path, height_m, warm_runs = sys.argv[1:]
    warnings.simplefilter("ignore")
    analyser = {"gaitweb": gaitweb, "mobgap": mobgap, "skdh": skdh}[tool]
    run = partial(analyser, Path(path), float(height_m))
    speed_m_s = float(run())
    seconds = []
    for _ in range(int(warm_runs)):
        start = time.process_time()
        run()
        seconds.append(time.process_time() - start)
    warm_s = statistics.median(seconds) if seconds else None
    print(json.dumps({"speed_m_s": speed_m_s, "warm_s": warm_s}))


if __name__ == "__main__":
    main()
