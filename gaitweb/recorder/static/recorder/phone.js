// The clinic's page: a code's trials, one after another.
import { Recorder, planOf } from "./recorder.js";
import { byId, onPress, toTop } from "./screens.js";

const KEEP_DAYS = 7;
const STATES = { waiting: "", done: "Recorded", skipped: "Skipped" };

const { url, skipUrl, ticket, secondsLeft } = document.querySelector("main").dataset;
const expiresAt = Date.now() + 1000 * Number(secondsLeft);
const choices = byId("choices");
// A trial's state is what the server knew when the page was made, and what this phone has added.
const trials = [...document.querySelectorAll("[data-trial]")].map((card) => ({ card, ...card.dataset }));
const recorder = new Recorder(url, showNext);
const counted = new WeakSet();
let chosen = null;

const isOpen = () => Date.now() < expiresAt;
const current = () => chosen ?? trials.find(({ state }) => state === "waiting");
const envelope = (to) => ({ url: to, ticket, fields: { trial: current().trial }, keepDays: KEEP_DAYS });

function showNext() {
  countWaiting();
  const trial = isOpen() && current();
  drawPlan(trial);
  if (!trial) return recorder.showDelivery(recorder.walked || (isOpen() && !current()) ? "sent" : "closed");
  for (const each of trials) each.card.hidden = each !== trial;
  byId("title").textContent = trial.title;
  byId("length").hidden = trial.test !== "free";
  byId("again").hidden = trial.state !== "done";
  byId("skip").hidden = !byId("plan") || trial.state === "done";
  byId("back").hidden = trial.state !== "done";
  recorder.showReady();
}

function countWaiting() {
  for (const walk of recorder.outbox.waiting.filter((each) => !counted.has(each))) {
    counted.add(walk);
    chosen = null;
    const trial = trials.find((each) => each.trial === (walk.fields.trial ?? "1"));
    if (trial && trial.state !== "done") trial.state = walk.csv ? "done" : "skipped";
  }
}

function drawPlan(now) {
  for (const [at, row] of document.querySelectorAll("#plan li").entries()) {
    const trial = trials[at];
    const [mark, button] = [row.querySelector(".mark"), row.querySelector("button")];
    mark.textContent = trial === now ? "Now" : STATES[trial.state];
    mark.className = `mark ${trial === now ? "running" : trial.state}`;
    mark.hidden = !mark.textContent;
    button.firstChild.textContent = trial.state === "done" ? "Redo" : "Do now";
    button.hidden = trial === now || !isOpen();
  }
}

function choose(trial) {
  chosen = trial;
  recorder.refresh();
  toTop();
}

onPress({
  choose: (button) => choose(trials.find(({ trial }) => trial === button.value)),
  back: () => choose(null),
  skip: () => {
    recorder.outbox.put({ ...envelope(skipUrl), recordedAt: Date.now(), approved: true });
    choose(null);
  },
});

choices.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!isOpen()) return recorder.refresh();
  const plan = planOf(current().card);
  const [durationS, countdownS, rateHz] = ["duration", "countdown", "rate"].map((name) => Number(choices.elements[name].value));
  recorder.record({ ...plan, countdownS, rateHz, ...(plan.test === "free" && { durationS }) }, envelope(url));
});

countWaiting();
recorder.refresh();
