// While the phone is in a pocket: keep the screen on, and let no stray touch do anything.

const LONGEST_SLIDE_STEP = 40; // of 100. A touch on the far end of the slider is one long jump.

/** Resolves to the lock, or to null where the phone will not give one. */
export async function keepAwake() {
  return (await navigator.wakeLock?.request("screen").catch(() => null)) ?? null;
}

/** Covers the page until the returned function is called. Only a full slide, or Escape, stops. */
export function raiseGuard(cover, onStop) {
  const raised = new AbortController();
  const on = (target, type, listener) => target.addEventListener(type, listener, { signal: raised.signal, passive: false });
  const slider = cover.querySelector("input");
  let reached = 0;
  const reset = () => (slider.value = reached = 0);

  on(slider, "input", () => {
    if (slider.valueAsNumber - reached > LONGEST_SLIDE_STEP) slider.value = reached;
    reached = slider.valueAsNumber;
    if (reached === 100) onStop();
  });
  for (const type of ["pointerup", "touchend", "touchcancel", "blur"]) on(slider, type, reset);
  for (const type of ["touchstart", "touchmove", "contextmenu", "dblclick"]) {
    on(cover, type, (event) => (event.target !== slider || type === "contextmenu") && event.preventDefault());
  }
  on(window, "keydown", (event) => event.key === "Escape" && onStop());
  on(window, "beforeunload", (event) => event.preventDefault());

  reset();
  document.documentElement.classList.add("guarded");
  document.documentElement.requestFullscreen?.().catch(() => {}); // puts the address bar out of reach
  return () => {
    raised.abort();
    document.documentElement.classList.remove("guarded");
    if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
  };
}
