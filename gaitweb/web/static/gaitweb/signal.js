// The result page's signal: steps marked, zoomable, and the view offered as the trim.
import { COLOURS, axis, plot } from "./charts.js";
import { addHandles, shadeParts } from "./edges.js";

const NARROWEST_S = 1;
const KINDS = { left: "Left step", right: "Right step", step: "Step", unsteady: "Start, stop or turn", unlevel: "Stairs or running" };

/** One time axis for all stretches, with a null between them so that no gap is bridged. */
function join(stretches) {
  const time = [], signal = [];
  for (const { start_s, rate_hz, values } of stretches) {
    values.forEach((value, at) => {
      time.push(start_s + at / rate_hz);
      signal.push(value);
    });
    time.push(start_s + (values.length - 0.5) / rate_hz);
    signal.push(null);
  }
  return [time, signal];
}

function marks(steps, time, signal) {
  const columns = {};
  let at = 0;
  steps.time_s.forEach((time_s, step) => {
    while (at < time.length - 1 && (time[at] + time[at + 1]) / 2 < time_s) at += 1;
    const onLevel = steps.steady[step] ? (steps.side[step] ?? "step") : "unsteady";
    const kind = steps.level?.[step] === false ? "unlevel" : onLevel;
    (columns[kind] ??= new Array(time.length).fill(null))[at] = signal[at] ?? 0;
  });
  return Object.keys(KINDS).filter((kind) => kind in columns).map((kind) => [kind, columns[kind]]);
}

async function show(section) {
  const figure = section.querySelector("figure");
  const answer = await fetch(section.dataset.url);
  if (!answer.ok) {
    figure.textContent = "The signal could not be loaded. Reload the page to try again.";
    return;
  }
  const { stretches, steps } = await answer.json();
  const [time, signal] = join(stretches);
  if (time.length < 2) {
    figure.textContent = "The recording is too short to plot.";
    return;
  }
  const [first, last] = [time[0], time.at(-1)];
  const dots = marks(steps, time, signal);
  const colour = { left: COLOURS[1], right: COLOURS[2], step: COLOURS[1], unsteady: COLOURS[5], unlevel: COLOURS[3] };
  const trim = section.querySelector("form.inline")?.elements;
  let moved = false;

  const offerAsTrim = ({ scales: { x } }, key) => {
    moved ||= key === "x" && (x.min > first || x.max < last);
    if (!trim || !moved) return;
    trim.trim_start_s.value = x.min.toFixed(1);
    trim.trim_end_s.value = x.max.toFixed(1);
  };
  const drawn = plot(figure, {
    // Never narrower than this, or a still device's noise would look like movement.
    scales: { x: { time: false }, y: { range: (_, low, high) => [Math.min(-2, 1.1 * low), Math.max(2, 1.1 * high)] } },
    axes: [axis("Time (s)", { size: 30 }), axis("Up and down (m/s²)")],
    series: [
      {},
      { label: "Acceleration", stroke: COLOURS[0], width: 1.25, points: { show: false } },
      ...dots.map(([kind]) => ({
        label: KINDS[kind],
        stroke: colour[kind],
        paths: () => null,
        points: { show: true, size: 8, fill: kind === "unsteady" ? "#fff" : colour[kind] },
      })),
    ],
    cursor: { y: false, points: { show: false } },
    hooks: { setScale: [offerAsTrim], drawClear: [shadeParts], draw: [] },
  }, [time, signal, ...dots.map(([, column]) => column)]);
  addHandles(drawn, last);

  for (const button of section.querySelectorAll("[data-zoom], [data-pan]")) {
    button.addEventListener("click", () => {
      const { min, max } = drawn.scales.x;
      const span = Math.min(last - first, Math.max(NARROWEST_S, (max - min) * (button.dataset.zoom ?? 1)));
      const centre = (min + max) / 2 + span * (button.dataset.pan ?? 0);
      const start = Math.min(Math.max(first, centre - span / 2), last - span);
      drawn.setScale("x", { min: start, max: start + span });
    });
  }
}

const section = document.querySelector("#signal");
if (section) show(section);
