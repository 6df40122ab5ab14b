// A rough, live view of what the wearer does: enough to time the signals. The server does the scoring.

const MOVING_M_S2 = 0.3;
const MOVING_DEG_S = 10;
const SMOOTHING_S = 0.3;
const GYROSCOPE_TRUSTED_S = 1.5;
const LONGEST_STEP_S = 0.2; // nothing is known of what happened in a longer gap
const SEATED_DEG = 25; // from the attitude at "go"
const RISEN_DEG = 45; // a thigh swings by about 80°, and a phone in a loose pocket by less
const FULL_RISE = 0.8; // of the widest swing; a smaller one is a failed try
const TURNED_DEG = 120;
const FACING_DEG = 60;
const RADIANS = Math.PI / 180;

const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const unit = (vector) => vector.map((value) => value / (Math.hypot(...vector) || 1));
const towards = (from, to, share) => from.map((value, axis) => value + share * (to[axis] - value));

export class Body {
  /** How long it has been still, and how long it has moved since "go". */
  stillS = 0;
  movedS = 0;
  #time = null;
  #mean;
  #up;
  #unrest = [0, 0];
  #atGo = null;
  #headingDeg = 0;
  #turned = false;
  #swingsDeg = [];
  #widestDeg = 0;

  add({ time, acceleration, rotation }) {
    const stepS = Math.min(time - (this.#time ?? time), LONGEST_STEP_S);
    const turning = rotation ?? [0, 0, 0];
    const share = stepS / SMOOTHING_S;
    this.#time = time;
    this.#mean = towards(this.#mean ?? acceleration, acceleration, share);
    const jolt = Math.hypot(...acceleration.map((value, axis) => value - this.#mean[axis]));
    this.#unrest = towards(this.#unrest, [jolt / MOVING_M_S2, Math.hypot(...turning) / MOVING_DEG_S], share);
    const moving = Math.max(...this.#unrest) > 1;
    this.stillS = moving ? 0 : this.stillS + stepS;

    const up = this.#up ?? acceleration;
    const carried = cross(up, turning).map((change, axis) => up[axis] + change * RADIANS * stepS);
    this.#up = towards(carried, acceleration, stepS / (turning.some(Boolean) ? GYROSCOPE_TRUSTED_S : SMOOTHING_S));
    if (!this.#atGo) return;
    if (moving) this.movedS += stepS;
    this.#headingDeg += dot(turning, unit(this.#up)) * stepS;
    this.#turned ||= Math.abs(this.#headingDeg) > TURNED_DEG;
    this.#countSwing();
  }

  go() {
    this.#atGo = unit(this.#mean ?? [0, 0, 1]);
    this.stillS = 0;
  }

  /** Whether they turned round, and now face as they did at "go". */
  get returned() {
    return this.#turned && Math.cos(this.#headingDeg * RADIANS) > Math.cos(FACING_DEG * RADIANS);
  }

  /** On a leg, the full rises after which they sat again; 0 while they are off the seat. */
  get sittings() {
    if (this.#tiltDeg > SEATED_DEG) return 0;
    return this.#swingsDeg.filter((swing) => swing >= FULL_RISE * Math.max(...this.#swingsDeg)).length;
  }

  get #tiltDeg() {
    return Math.acos(Math.max(-1, Math.min(1, dot(unit(this.#up), this.#atGo)))) / RADIANS;
  }

  #countSwing() {
    this.#widestDeg = Math.max(this.#widestDeg, this.#tiltDeg);
    if (this.#tiltDeg > SEATED_DEG) return;
    if (this.#widestDeg > RISEN_DEG) this.#swingsDeg.push(this.#widestDeg);
    this.#widestDeg = 0;
  }
}
