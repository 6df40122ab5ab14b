// The phone's sensors, turned into the plain CSV: m/s² with gravity, rad/s, and +g pointing up.
//
// By the W3C's Device Orientation and Motion, accelerationIncludingGravity is in m/s² and reads +g
// on the axis that points up; rotationRate is in deg/s, with alpha, beta and gamma about x, y and z
// (not z, x and y, as for orientation). WebKit on iOS hands on Core Motion's acceleration, whose
// sign is the opposite, and its rotation, whose sign is the same.

const RADIANS = Math.PI / 180;
const CLEAR_AGREEMENT_M_S2 = 5;
const CLEARLY_FASTER = 1.1;

/** Whether sensors may be read. Call it straight from a tap, or iOS refuses without asking. */
export async function askPermission() {
  if (typeof DeviceMotionEvent.requestPermission !== "function") return true;
  return (await DeviceMotionEvent.requestPermission().catch(() => "denied")) === "granted";
}

// Having requestPermission does not mark iOS: Chrome has it too. An iPad calls itself a Mac.
export const isApple = () =>
  /iPhone|iPad|iPod/.test(navigator.userAgent) || (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);

const numbers = (...values) => (values.every(Number.isFinite) ? values : null);

export class Sensors {
  /** When the last usable sample came, by performance.now(). */
  heardAt = null;
  #samples = [];
  #keeping = false;
  #up = null;
  #agreement = { sum: 0, count: 0 };
  #listening = new AbortController();
  #onSample;

  /** Calls onSample({time, acceleration, rotation}), in s, m/s² and deg/s, for each that is kept. */
  constructor(onSample = () => {}) {
    this.#onSample = onSample;
    const options = { signal: this.#listening.signal };
    addEventListener("devicemotion", (event) => this.#onMotion(event), options);
    addEventListener("deviceorientation", (event) => this.#onOrientation(event), options);
  }

  startKeeping() {
    this.#keeping = true;
  }

  keepOnlyLast(seconds) {
    const from = this.#samples.at(-1)?.time - seconds;
    this.#samples = this.#samples.filter(({ time }) => time >= from);
  }

  close() {
    this.#listening.abort();
  }

  get seconds() {
    return this.#samples.length ? this.#samples.at(-1).time - this.#samples[0].time : 0;
  }

  /** With a `rateHz`, a faster sensor's samples are averaged down to it. None is ever made up. */
  toCsv(rateHz) {
    const turning = this.#samples.filter(({ rotation }) => rotation);
    const hasGyroscope = turning.length > 0.9 * this.#samples.length && turning.some(({ rotation }) => rotation.some(Boolean));
    const samples = hasGyroscope ? turning : this.#samples;
    const sign = this.#sign();
    const rows = samples.map(({ time, acceleration, rotation }) => [
      time - samples[0].time,
      ...acceleration.map((value) => sign * value),
      ...(hasGyroscope ? rotation.map((value) => value * RADIANS) : []),
    ]);
    const header = `time_s,acc_x,acc_y,acc_z${hasGyroscope ? ",gyr_x,gyr_y,gyr_z" : ""}`;
    const lines = (rateHz ? thinned(rows, rateHz) : rows).map((row) => row.map((value) => Number(value.toFixed(4))).join());
    return `${header}\n${lines.join("\n")}\n`;
  }

  #onMotion({ timeStamp, accelerationIncludingGravity: a, rotationRate: r }) {
    const acceleration = numbers(a?.x, a?.y, a?.z);
    if (!acceleration) return; // a computer without sensors sends one event of nulls
    this.heardAt = performance.now();
    if (this.#up) {
      this.#agreement.sum += acceleration.reduce((sum, value, axis) => sum + value * this.#up[axis], 0);
      this.#agreement.count += 1;
    }
    const time = timeStamp / 1000;
    if (this.#keeping && !(time <= this.#samples.at(-1)?.time)) {
      this.#samples.push({ time, acceleration, rotation: numbers(r?.alpha, r?.beta, r?.gamma) });
      this.#onSample(this.#samples.at(-1));
    }
  }

  #onOrientation({ beta, gamma }) {
    if (!numbers(beta, gamma)) return;
    const [pitch, roll] = [beta * RADIANS, gamma * RADIANS];
    this.#up = [-Math.cos(pitch) * Math.sin(roll), Math.sin(pitch), Math.cos(pitch) * Math.cos(roll)];
  }

  /** Orientation says where up is, so the sign is measured. Failing that, the maker decides. */
  #sign() {
    const upward = this.#agreement.sum / this.#agreement.count;
    if (Math.abs(upward) > CLEAR_AGREEMENT_M_S2) return Math.sign(upward);
    return isApple() ? -1 : 1;
  }
}

// A browser polls its sensors, and repeats a reading until there is a new one. Averaging would blur
// the repeats, from which the server recovers the true times and rate. So the rows of a sensor that
// is not clearly faster than the chosen rate are sent as they came.
function thinned(rows, rateHz) {
  const isNew = (row, at) => !at || [1, 2, 3].some((axis) => row[axis] !== rows[at - 1][axis]);
  const perSecond = new Map();
  for (const [time] of rows.filter(isNew)) perSecond.set(Math.floor(time), (perSecond.get(Math.floor(time)) ?? 0) + 1);
  // At rest even a fast sensor repeats itself, so its busiest second gives its rate.
  return Math.max(...perSecond.values()) > CLEARLY_FASTER * rateHz ? averaged(rows, rateHz) : rows;
}

function averaged(rows, rateHz) {
  const slots = new Map();
  for (const row of rows) {
    // The quarter keeps samples off the edges where the phone's rate is a multiple of this one.
    const slot = Math.floor(row[0] * rateHz + 0.25);
    if (!slots.has(slot)) slots.set(slot, []);
    slots.get(slot).push(row);
  }
  return [...slots.values()].map((group) =>
    group[0].map((_, column) => group.reduce((sum, row) => sum + row[column], 0) / group.length),
  );
}
