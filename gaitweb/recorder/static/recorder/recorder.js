// What the clinic's page and the home page share: taking a recording, and seeing it delivered.
import { beep, unlockSound } from "./beeps.js";
import { keepAwake, raiseGuard } from "./guard.js";
import { askPermission, isApple } from "./motion.js";
import { Outbox } from "./outbox.js";
import { byId, onPress, show } from "./screens.js";
import { runSession } from "./session.js";

const SHORTEST_WALK_S = 2;
const PHASES = { countdown: "Put the phone in place", still: "Stand still", go: "Walk", stop: "Stop and stand still" };
const SEATED_PHASES = { ...PHASES, still: "Sit still", go: "Go", stop: "Sit down and keep still" };

export class Recorder {
  /** Whether a walk has been sent off from this page, or was waiting when it opened. */
  walked;
  #busy = false;
  #remark = "";
  #showNext;
  #awake = null;

  /** showNext() is called to choose the screen whenever no recording needs the user. */
  constructor(link, showNext) {
    this.#showNext = showNext;
    this.outbox = Outbox.open(link, () => this.refresh());
    this.walked = this.#recordings.some((walk) => walk.approved);
    onPress({
      send: () => this.#take(Object.assign(this.#unapproved, { approved: true })),
      discard: () => {
        this.outbox.remove(this.#unapproved);
        this.refresh();
      },
      discardRefused: () => {
        for (const walk of this.#refused) this.outbox.remove(walk);
        location.reload(); // the page took them for recorded, and the server knows better
      },
      retry: () => this.outbox.tryNow(),
      saveFiles: () => this.#recordings.forEach(saveFile),
      testSound: () => {
        unlockSound();
        beep("go");
      },
    });
    addEventListener("beforeunload", (event) => this.outbox.safe || event.preventDefault());
    this.outbox.send();
  }

  get #recordings() {
    return this.outbox.walks.filter((walk) => walk.csv);
  }

  get #unapproved() {
    return this.#recordings.find((walk) => !walk.approved);
  }

  get #refused() {
    return this.#recordings.filter((walk) => walk.refusal);
  }

  refresh() {
    if (this.#busy) return;
    if (this.#unapproved) {
      byId("walked").textContent = Math.round(this.#unapproved.seconds);
      show("review", this.#unapproved.ending);
    } else if (this.#refused.length) {
      byId("refusal").textContent = this.#refused[0].refusal;
      show("refused");
    } else {
      this.#showNext();
    }
    this.#showBacklog();
    this.#stayAwakeToSend();
  }

  showReady() {
    if (!isSecureContext) show("insecure");
    else if (!window.DeviceMotionEvent) show("ready", "no-sensors");
    else show("ready", this.#remark, navigator.wakeLock ? "" : "may-sleep");
  }

  /** How the sending goes, and `last` once it is over. */
  showDelivery(last) {
    if (!this.outbox.waiting.length) return show(last);
    if (!this.outbox.delay) return show("sending");
    const { message } = this.outbox.delay;
    byId("delay").textContent = message ?? "";
    show("delayed", message ? "told-to-wait" : "unreachable", this.outbox.safe ? "kept" : "not-kept");
  }

  /** Call it straight from a tap. `envelope` is the walk's {url, ticket, fields, keepDays}. */
  async record(plan, envelope) {
    // A second tap while the phone asks for permission must not start a second walk.
    if (this.#busy || !window.DeviceMotionEvent) return;
    this.#busy = true;
    const { remark = "", ...walk } = await capture(plan).finally(() => (this.#busy = false));
    this.#remark = remark;
    if (remark) this.refresh();
    else this.#take({ ...envelope, ...walk, recordedAt: Date.now(), approved: walk.ending === "complete" });
  }

  #take(walk) {
    this.walked ||= walk.approved;
    this.outbox.put(walk);
    this.refresh();
  }

  #showBacklog() {
    const count = this.outbox.waiting.filter((walk) => walk.csv).length;
    const fate = this.outbox.safe ? "Nothing is lost: this page keeps trying." : "The phone has no room to store more, so keep this page open.";
    byId("backlog").hidden = !count || !this.outbox.delay || !byId("delayed").hidden;
    byId("backlog").textContent = `${count === 1 ? "1 recording is" : `${count} recordings are`} not sent yet. ${fate}`;
  }

  #stayAwakeToSend() {
    if (this.outbox.waiting.length && !this.outbox.delay?.message) {
      this.#awake ??= keepAwake();
    } else {
      this.#awake?.then((lock) => lock?.release());
      this.#awake = null;
    }
  }
}

/** What a trial's or a link's instructions say of its test. */
export function planOf({ dataset: { test, placement, seated, durationS } }) {
  return { test, placement, seated: seated !== undefined, durationS: Number(durationS) || null };
}

/** Resolves to {csv, ending, seconds}, or to the {remark} that says why there is no recording. */
async function capture(plan) {
  // All three need the tap, so none waits for another.
  unlockSound();
  const [permitted, firstLock] = await Promise.all([askPermission(), keepAwake()]);
  if (!permitted) {
    firstLock?.release();
    return { remark: isApple() ? "denied-apple" : "denied" };
  }
  const lock = firstLock && !firstLock.released ? firstLock : await keepAwake();
  const stopping = new AbortController();
  const lowerGuard = raiseGuard(byId("recording"), () => stopping.abort());
  byId("slide").textContent = plan.durationS ? "Slide all the way to stop early" : "Slide all the way when the test is over";
  show("recording", lock ? "" : "may-sleep");
  const words = plan.seated ? SEATED_PHASES : PHASES;
  const { sensors, ending, seconds } = await runSession(plan, {
    stop: stopping.signal,
    onTick: (phase, left) => showTime(words[phase], left),
  });
  lowerGuard();
  lock?.release();
  if (sensors.heardAt === null && ending === "silent") return { remark: "no-sensors" };
  if (seconds < SHORTEST_WALK_S) return { remark: ending === "complete" ? "stopped" : ending };
  return { csv: sensors.toCsv(plan.rateHz), ending, seconds };
}

function showTime(words, seconds) {
  if (byId("phase").textContent !== words) byId("phase").textContent = words;
  const minutes = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  byId("clock").textContent = seconds < 60 ? seconds : minutes;
}

function saveFile({ csv, recordedAt }) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  link.download = `walk-${new Date(recordedAt).toISOString().slice(0, 19).replaceAll(":", "-")}.csv`;
  link.click();
}
