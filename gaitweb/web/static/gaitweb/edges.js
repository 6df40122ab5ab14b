// A test's phases on the signal: shaded, with an edge to drag for each field that holds one.

const STEP_S = 0.05; // of an arrow key, and the least that a phase lasts

/** A uPlot hook that shades the parts listed in the page's table. */
export function shadeParts({ ctx, bbox, valToPos }) {
  ctx.save();
  ctx.globalAlpha = 0.16;
  for (const row of document.querySelectorAll("[data-part]")) {
    const within = (at_s) => Math.min(Math.max(valToPos(Number(at_s), "x", true), bbox.left), bbox.left + bbox.width);
    const [left, right] = [within(row.dataset.start), within(row.dataset.end)];
    ctx.fillStyle = getComputedStyle(row.querySelector(".swatch")).color;
    ctx.fillRect(left, bbox.top, right - left, bbox.height);
  }
  ctx.restore();
}

/** Puts a handle on the plot for each edge's field, and keeps the two in step. */
export function addHandles(drawn, lastS) {
  const fields = [...document.querySelectorAll("[data-edge]")];
  const times = (some) => some.filter((field) => field.value).map((field) => field.valueAsNumber);
  const handles = fields.map((field, index) => {
    const handle = Object.assign(document.createElement("div"), { className: "edge", tabIndex: 0, role: "slider" });
    handle.ariaLabel = handle.title = `${field.dataset.edge} edge`;
    const moveTo = (at_s) => {
      const earliest = Math.max(-STEP_S, ...times(fields.slice(0, index))) + STEP_S;
      const latest = Math.min(lastS + STEP_S, ...times(fields.slice(index + 1))) - STEP_S;
      field.value = Math.min(Math.max(at_s, earliest), latest).toFixed(2);
      place();
    };
    handle.addEventListener("pointerdown", (event) => {
      event.preventDefault(); // or the plot would take the drag for a zoom
      handle.setPointerCapture(event.pointerId);
      handle.focus();
    });
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      moveTo(drawn.posToVal(event.clientX - drawn.over.getBoundingClientRect().left, "x"));
    });
    handle.addEventListener("keydown", (event) => {
      const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (way) moveTo(field.valueAsNumber + way * STEP_S);
    });
    field.addEventListener("input", () => place());
    return drawn.over.appendChild(handle);
  });

  function place() {
    const { min, max } = drawn.scales.x;
    fields.forEach((field, index) => {
      const [handle, at_s] = [handles[index], field.valueAsNumber];
      handle.hidden = !(at_s >= min && at_s <= max);
      handle.style.left = `${(100 * (at_s - min)) / (max - min)}%`;
      handle.classList.toggle("moved", field.value !== field.defaultValue);
      Object.assign(handle, { ariaValueNow: field.value, ariaValueMin: 0, ariaValueMax: lastS.toFixed(2) });
    });
  }
  drawn.hooks.draw.push(place);
  place();
}
