"""A phone for Chromium: motion events as each maker's browser sends them, on a clock we turn."""

import io
import json
from functools import cache

import numpy as np

from processing.readers import read_path
from processing.simulation import person, simulate
from tests.browser.acting import PHONE
from tests.shared import WALKS, listed

RATE_HZ = 60
AGENTS = {
    "android": "Mozilla/5.0 (Linux; Android 15) AppleWebKit/537.36 Chrome/150.0 Mobile",
    "iphone": "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15",
}
# Both makers ask for permission, and only within a tap. Beeps and wake locks are written down.
BROWSER = """
window.phone = {permission: "granted", asked: false, beeps: [], locks: []};
DeviceMotionEvent.requestPermission = async () => {
  if (!navigator.userActivation.isActive) throw new DOMException("", "NotAllowedError");
  phone.asked = true;
  return phone.permission;
};
OscillatorNode.prototype.start = function () {
  phone.beeps.push([this.frequency.value, performance.now()]);
};
OscillatorNode.prototype.stop = () => {};
if (navigator.wakeLock) navigator.wakeLock.request = async () => {
  const lock = {released: false, release: () => (lock.released = true)};
  phone.locks.push(lock);
  return lock;
};
"""
# Sends the samples that are due, a few at a time, each with its own time stamp.
REPLAY = """({text, tilt}) => {
  const rows = JSON.parse(text);
  const began = performance.now();
  let next = 0;
  clearInterval(phone.replay);
  phone.replay = setInterval(() => {
    for (; next < rows.length && began + rows[next][0] <= performance.now(); next++) {
      if (!phone.asked || phone.permission !== "granted") continue;
      const [ms, x, y, z, alpha, beta, gamma] = rows[next];
      const angles = {beta: tilt[0], gamma: tilt[1]};
      dispatchEvent(new DeviceOrientationEvent("deviceorientation", angles));
      const event = new DeviceMotionEvent("devicemotion", {
        accelerationIncludingGravity: {x, y, z},
        rotationRate: {alpha, beta, gamma},
      });
      dispatchEvent(Object.defineProperty(event, "timeStamp", {value: began + ms}));
    }
  }, 250);
}"""


@cache
def pocket_walk():
    """Real where ../shared is there, else simulated."""
    if WALKS.is_dir():
        recording = read_path(listed("motionsense", subject="s01", activity="walk")[0]["path"])
    else:
        recording = simulate(person(1), duration_s=30).recording
    return sampled(recording, 0, 27)


def sampled(recording, start_s, end_s):
    """Rows of time, acceleration and rotation. Beyond the recording, the wearer keeps still."""
    sensor = recording.primary
    time_s = np.arange(start_s, end_s, 1 / RATE_HZ)
    signals = np.column_stack([sensor.acc_m_s2, sensor.gyr_rad_s]).T
    columns = (np.interp(time_s, sensor.time_s, signal) for signal in signals)
    return np.column_stack([time_s - start_s, *columns])


def numbers(csv):
    return np.loadtxt(io.BytesIO(csv), delimiter=",", skiprows=1)


def open_phone(new_page, url, maker="android", **options):
    page = new_page(
        viewport=PHONE, user_agent=AGENTS[maker], has_touch=True, is_mobile=True, **options
    )
    page.add_init_script(BROWSER)
    page.clock.install()
    page.goto(url)
    return page


def start(page, **options):
    """Start a free walk of 15 s after a countdown of 5."""
    page.get_by_label("Walk for").select_option("15")
    page.get_by_label("Time to get ready").select_option("5")
    perform(page, pocket_walk(), **options)


def perform(page, motion, *, sign=1, orientation=False, gyroscope=True, samples=True):
    """Press Start with the clock stopped. The `motion` plays as the clock is run."""
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 120)
    # The specification allows no more precision than 0.1 m/s² and 0.1 deg/s.
    readings = np.column_stack([sign * motion[:, 1:4], np.degrees(motion[:, 4:])]).round(1)
    rows = np.column_stack([1000 * motion[:, 0], readings[:, : 6 if gyroscope else 3]])
    x, y, z = motion[:, 1:4].mean(axis=0)
    tilt = np.degrees([np.arctan2(y, np.hypot(x, z)), np.arctan2(-x, z)]).tolist()
    rows = json.dumps(rows.tolist() if samples else [])  # far quicker to hand over than a list
    page.evaluate(REPLAY, {"text": rows, "tilt": tilt if orientation else [None, None]})
    page.get_by_role("button", name="Start", exact=True).tap()
    page.locator("#recording").wait_for()
