// The phases of one recording, and when each is over. Nothing here touches the page.
// A plan is {test, placement, countdownS, durationS}; a self-paced test has no duration.

export const STILL_S = 3; // shows the sensor's biases, and where down is
const LONGEST_SETTLING_S = 15; // a person with a tremor is never still
const LAST_STEP_S = 2;
const AFTER_TIMED_TEST_S = 5;
const LATEST_START_S = 30;
const LONGEST_TEST_S = 600;
// The stillness that ends a self-paced test, by how sure the phone can be that it is not a pause.
const SURE_S = 5;
const LIKELY_S = 30;
const UNSURE_S = 60;
const QUICKEST_TEN_METRES_S = 3;
const BEGUN_S = 0.5;

function stillnessThatEnds({ test, placement }, body) {
  const sittings = ["pocket", "thigh"].includes(placement) ? body.sittings : 0;
  if (test === "5_sit_to_stand" && sittings >= 5) return SURE_S;
  if (test === "tug" && body.returned) return sittings ? SURE_S : LIKELY_S;
  if (test === "10_metre" && body.movedS > QUICKEST_TEN_METRES_S) return LIKELY_S;
  return UNSURE_S;
}

export const hasBegun = (body) => body.movedS > BEGUN_S;

/** Each is {name, seconds} or {name, isOver(elapsedS)}. */
export function phasesOf(plan, body) {
  const isFree = plan.test === "free";
  const settled = (elapsedS) => elapsedS >= STILL_S && (body.stillS >= STILL_S || elapsedS >= LONGEST_SETTLING_S);
  const before = [
    { name: "countdown", seconds: plan.countdownS },
    isFree ? { name: "still", seconds: STILL_S } : { name: "still", isOver: settled },
  ];
  if (!plan.durationS) {
    const isOver = (elapsedS) => body.stillS >= stillnessThatEnds(plan, body) || elapsedS >= LONGEST_TEST_S;
    return [...before, { name: "go", isOver }];
  }
  // The score's clock starts at the first movement, so a late start needs as much more at the end.
  let lateS = 0;
  const go = {
    name: "go",
    seconds: plan.durationS,
    onTick: (elapsedS) => hasBegun(body) || (lateS = Math.min(elapsedS, LATEST_START_S)),
  };
  const stop = { name: "stop", isOver: (elapsedS) => elapsedS >= (isFree ? LAST_STEP_S : AFTER_TIMED_TEST_S + lateS) };
  return [...before, go, stop];
}
