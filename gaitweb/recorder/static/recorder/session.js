// One recording, from the countdown to the last beep.
import { beep } from "./beeps.js";
import { Body } from "./body.js";
import { Sensors } from "./motion.js";
import { STILL_S, hasBegun, phasesOf } from "./phases.js";

const SILENCE_MS = 3000;
const TICK_MS = 100;

/**
 * Calls onTick(phase, seconds) as it goes. Resolves to {sensors, ending, seconds}, the last counted
 * from "go". The ending is "complete", "stopped" (by `stop`, before the test's end), "idle" (nobody
 * moved), "hidden" (the screen went off) or "silent" (no samples came).
 */
export function runSession(plan, { stop, onTick }) {
  const body = new Body();
  const sensors = new Sensors((sample) => body.add(sample));
  const phases = phasesOf(plan, body);
  const startedAt = performance.now();
  let phase = phases.shift();
  let phaseAt = startedAt;
  let beforeGoS = Infinity;

  return new Promise((resolve) => {
    const running = new AbortController();
    const end = (ending) => {
      clearInterval(timer);
      running.abort();
      sensors.close();
      const seconds = Math.min(Math.max(sensors.seconds - beforeGoS, 0), plan.durationS || Infinity);
      resolve({ sensors, ending, seconds });
    };
    const finish = () => {
      if (!hasBegun(body)) return interrupt("idle");
      if (plan.test !== "free") beep(plan.durationS ? "done" : "stop");
      end("complete");
    };
    const interrupt = (ending) => {
      if (phase.name === "stop" && hasBegun(body)) return end("complete");
      if (ending !== "stopped") beep("trouble");
      end(ending);
    };
    const enterNext = (now) => {
      phaseAt = phase.seconds ? phaseAt + 1000 * phase.seconds : now;
      phase = phases.shift();
      sensors.startKeeping();
      if (phase.name === "go") {
        sensors.keepOnlyLast(STILL_S); // fumbling with the phone could pass for the first step
        beforeGoS = sensors.seconds;
        body.go();
      }
      beep(phase.name);
    };
    const tick = () => {
      const now = performance.now();
      const elapsedS = () => (now - phaseAt) / 1000;
      if (now - (sensors.heardAt ?? startedAt) > SILENCE_MS) return interrupt("silent");
      phase.onTick?.(elapsedS());
      if (phase.seconds ? elapsedS() >= phase.seconds : phase.isOver(elapsedS())) {
        if (!phases.length) return finish();
        enterNext(now);
      }
      if (phase.seconds) onTick(phase.name, Math.ceil(phase.seconds - elapsedS()));
      else onTick(phase.name, phase.name === "go" ? Math.floor(elapsedS()) : null);
    };
    const timer = setInterval(tick, TICK_MS);
    const options = { signal: running.signal };
    // The slider is the usual way to end a self-paced test.
    stop.addEventListener("abort", () => (!plan.durationS && hasBegun(body) ? finish() : interrupt("stopped")), options);
    // Browsers send no motion to a page that is out of sight.
    document.addEventListener("visibilitychange", () => document.hidden && interrupt("hidden"), options);
    addEventListener("pagehide", () => interrupt("hidden"), options);
    tick();
  });
}
