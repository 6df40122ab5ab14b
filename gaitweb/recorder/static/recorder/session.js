// One recording, from the countdown to the last beep.
import { beep } from "./beeps.js";

const STAND_S = 3; // shows the sensor's biases, and where down is
const SETTLE_S = 2; // lets the last step finish
const SILENCE_MS = 3000;
const TICK_MS = 100;

/**
 * Calls onTick(phase, secondsLeft) as it goes. Resolves to {ending, walkedS}, where the ending is
 * "complete", "stopped" (by `stop`), "hidden" (the screen went off) or "silent" (no samples came).
 */
export function runSession(sensors, { countdownS, durationS, stop, onTick }) {
  const phases = [
    { name: "countdown", seconds: countdownS },
    { name: "stand", seconds: STAND_S },
    { name: "walk", seconds: durationS },
    { name: "stop", seconds: SETTLE_S },
  ];
  const startedAt = performance.now();
  let phase = phases.shift();
  let endsAt = startedAt + 1000 * phase.seconds;

  return new Promise((resolve) => {
    const running = new AbortController();
    const end = (ending) => {
      clearInterval(timer);
      running.abort();
      if (ending !== "stopped" && phase.name !== "stop") beep("trouble");
      const walkedS = Math.min(Math.max(sensors.seconds - STAND_S, 0), durationS);
      resolve({ ending: phase.name === "stop" ? "complete" : ending, walkedS });
    };
    const tick = () => {
      const now = performance.now();
      if (now - (sensors.heardAt ?? startedAt) > SILENCE_MS) return end("silent");
      if (now >= endsAt) {
        if (!phases.length) return end("complete");
        phase = phases.shift();
        endsAt += 1000 * phase.seconds;
        sensors.startKeeping();
        beep(phase.name);
      }
      onTick(phase.name, Math.ceil((endsAt - now) / 1000));
    };
    const timer = setInterval(tick, TICK_MS);
    const options = { signal: running.signal };
    stop.addEventListener("abort", () => end("stopped"), options);
    // Browsers send no motion to a page that is out of sight.
    document.addEventListener("visibilitychange", () => document.hidden && end("hidden"), options);
    addEventListener("pagehide", () => end("hidden"), options);
    tick();
  });
}
