// The recorder's page: which screen shows, and what its buttons do.
import { beep, unlockSound } from "./beeps.js";
import { keepAwake, raiseGuard } from "./guard.js";
import { Sensors, askPermission, isApple } from "./motion.js";
import * as outbox from "./outbox.js";
import { runSession } from "./session.js";

const SHORTEST_WALK_S = 2;
const PHASES = { countdown: "Put the phone in place", stand: "Stand still", walk: "Walk", stop: "Stop and stand still" };

const byId = (id) => document.getElementById(id);
const { url, ticket, secondsLeft } = document.querySelector("main").dataset;
const expiresAt = Date.now() + 1000 * Number(secondsLeft);
const choices = byId("choices");
let walk = null;
let linkIsOpen = Boolean(ticket);

/** Shows one screen and, of its remarks, only those named. */
function show(screen, ...remarks) {
  for (const section of document.querySelectorAll("main > section")) section.hidden = section.id !== screen;
  for (const remark of document.querySelectorAll("[data-remark]")) remark.hidden = !remarks.includes(remark.dataset.remark);
  byId(screen).querySelector("h1").focus();
}

function showStart(...remarks) {
  if (!linkIsOpen || Date.now() > expiresAt) show("closed");
  else if (!isSecureContext) show("insecure");
  else if (!window.DeviceMotionEvent) show("ready", "no-sensors");
  else show("ready", ...remarks, navigator.wakeLock ? "" : "may-sleep");
}

async function record() {
  if (Date.now() > expiresAt || !window.DeviceMotionEvent) return showStart();
  // All three need the tap, so none waits for another.
  unlockSound();
  const [permitted, firstLock] = await Promise.all([askPermission(), keepAwake()]);
  if (!permitted) {
    firstLock?.release();
    return showStart(isApple() ? "denied-apple" : "denied");
  }
  const lock = firstLock && !firstLock.released ? firstLock : await keepAwake();
  const sensors = new Sensors();
  const stopping = new AbortController();
  const lowerGuard = raiseGuard(byId("recording"), () => stopping.abort());
  show("recording", lock ? "" : "may-sleep");
  const { ending, walkedS } = await runSession(sensors, {
    countdownS: Number(choices.elements.countdown.value),
    durationS: Number(choices.elements.duration.value),
    stop: stopping.signal,
    onTick: showTime,
  });
  sensors.close();
  lowerGuard();
  lock?.release();

  if (sensors.heardAt === null && ending === "silent") return showStart("no-sensors");
  if (walkedS < SHORTEST_WALK_S) return showStart(ending);
  const csv = sensors.toCsv(Number(choices.elements.rate.value));
  walk = { url, ticket, csv, ending, seconds: walkedS, recordedAt: Date.now(), approved: false };
  if (ending === "complete") send();
  else review();
}

function showTime(phase, seconds) {
  if (byId("phase").textContent !== PHASES[phase]) byId("phase").textContent = PHASES[phase];
  byId("clock").textContent = seconds < 60 ? seconds : `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

function review() {
  outbox.keep(walk);
  byId("walked").textContent = Math.round(walk.seconds);
  show("review", walk.ending);
}

async function send() {
  walk.approved = true;
  const safety = outbox.keep(walk) ? "kept" : "not-kept";
  const lock = keepAwake();
  show("sending");
  const refusal = await outbox.send(walk, (retry) => {
    byId("retry").onclick = retry;
    if (byId("delayed").hidden) show("delayed", safety);
  });
  linkIsOpen = false;
  if (refusal) {
    byId("refusal").textContent = refusal;
    show("refused");
  } else {
    walk = null;
    show("sent");
  }
  (await lock)?.release();
}

function saveFile() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([walk.csv], { type: "text/csv" }));
  link.download = `walk-${new Date(walk.recordedAt).toISOString().slice(0, 19).replaceAll(":", "-")}.csv`;
  link.click();
}

function discard() {
  outbox.forget(walk);
  walk = null;
  showStart();
}

function testSound() {
  unlockSound();
  beep("walk");
}

const ACTIONS = { send, saveFile, discard, testSound };
for (const button of document.querySelectorAll("[data-action]")) {
  button.addEventListener("click", ACTIONS[button.dataset.action]);
}

let starting = false; // a second tap while the phone asks for permission must not start a second walk
choices.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (starting) return;
  starting = true;
  await record().finally(() => (starting = false));
});

for (const unsent of outbox.kept()) {
  if (unsent.url === url) walk = unsent;
  else if (unsent.approved) outbox.send(unsent); // to its own link, and so to its own subject
}
if (!walk) showStart();
else if (walk.approved) send();
else review();
