// The patient's page. The link's secret follows the #, so it is in no address that a server sees.
import { post } from "./outbox.js";
import { Recorder, planOf } from "./recorder.js";
import { byId, onPress, show } from "./screens.js";

const KEEP_DAYS = 90;
const COUNTDOWN_S = 20;

const { url, openUrl } = document.querySelector("main").dataset;
const secret = location.hash.slice(1);
const recorder = new Recorder(secret, showNext);
let link = null; // the server's answer: {ticket, instructions}, {error}, or {} if there was none
let started = false;

function showNext() {
  if (started && recorder.walked) return recorder.showDelivery("sent");
  if (!link) return show("opening");
  if (link.ticket) return recorder.showReady();
  if (!link.error) return show("offline");
  byId("why-closed").textContent = link.error.message;
  show("closed");
}

async function open() {
  const form = new FormData();
  form.set("secret", secret);
  const { status, body } = await post(openUrl, form);
  // A page that was opened indoors can still record a walk out of the network's reach.
  link = body && status < 500 ? body : (link ?? {});
  if (link.instructions) byId("instructions").innerHTML = link.instructions;
  recorder.refresh();
}

function startAfresh() {
  started = false;
  recorder.refresh();
  open();
}

onPress({
  startAfresh,
  send: () => {
    started = true;
    recorder.refresh();
  },
  start: () => {
    [started, recorder.walked] = [true, false];
    const fields = { secret, utc_offset_min: -new Date().getTimezoneOffset() };
    const plan = { ...planOf(byId("instructions").firstElementChild), countdownS: COUNTDOWN_S };
    recorder.record(plan, { url, ticket: link.ticket, fields, keepDays: KEEP_DAYS });
  },
});

// People leave the page open for days, and the link may have been ended meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || (byId("sent").hidden ? open() : startAfresh()));
addEventListener("hashchange", () => location.reload());
startAfresh();
