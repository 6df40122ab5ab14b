// The gallery's ellipsoids, seen from an angle that the user can change.
import { COLOURS } from "./charts.js";

const MARGIN = 36;
const LINE = 16; // the height of a label
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

/** The screen's right and up, in the space of the three components. */
function view(turnDeg, tiltDeg) {
  const [turn, tilt] = [turnDeg, tiltDeg].map((degrees) => (degrees * Math.PI) / 180);
  const right = [Math.cos(turn), 0, Math.sin(turn)];
  const up = [Math.sin(turn) * Math.sin(tilt), Math.cos(tilt), -Math.cos(turn) * Math.sin(tilt)];
  return (point) => [dot(point, right), -dot(point, up)];
}

/** An ellipsoid's outline is the ellipse with the second moments of its projected semi-axes. */
function outline(group, project) {
  const axes = group.axes.map(project);
  const moment = (i, j) => axes.reduce((sum, semiAxis) => sum + semiAxis[i] * semiAxis[j], 0);
  const [xx, xy, yy] = [moment(0, 0), moment(0, 1), moment(1, 1)];
  const spread = Math.hypot((xx - yy) / 2, xy);
  const radii = [1, -1].map((sign) => Math.sqrt(Math.max(0, (xx + yy) / 2 + sign * spread)));
  return { centre: project(group.centre), radii, angle: Math.atan2(2 * xy, xx - yy) / 2, half: [xx, yy].map(Math.sqrt) };
}

function shortened(pen, text, most) {
  const letters = [...text];
  while (letters.length > 3 && pen.measureText(letters.join("")).width > most) letters.splice(-2, 2, "…");
  return letters.join("");
}

/** The nearest place to `centre`, on widening rings, where a label covers no other. */
function freeSpot(centre, half, taken, width, height) {
  const tall = LINE / 2;
  for (let ring = 0; ring < 12; ring += 1) {
    for (let turn = 0; turn < Math.max(1, 6 * ring); turn += 1) {
      const angle = (2 * Math.PI * turn) / Math.max(1, 6 * ring);
      const x = Math.min(Math.max(centre[0] + ring * LINE * Math.sin(angle), half), width - half);
      const y = Math.min(Math.max(centre[1] - tall - ring * LINE * Math.cos(angle), tall), height - tall);
      const apart = (other) => Math.abs(other.x - x) >= other.half + half || Math.abs(other.y - y) >= other.tall + tall;
      if (taken.every(apart)) return { x, y, half, tall };
    }
  }
  return null;
}

function draw(canvas, groups, project) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textAlign = "center";

  const shapes = groups.map((group) => outline(group, project));
  const edge = (pick, sign) => [0, 1].map((i) => pick(...shapes.map((s) => s.centre[i] + sign * s.half[i])));
  const [low, high] = [edge(Math.min, -1), edge(Math.max, 1)];
  const scale = Math.min(...[width, height].map((size, i) => (size - 2 * MARGIN) / (high[i] - low[i] || 1)));
  const place = (point) => [width, height].map((size, i) => size / 2 + scale * (point[i] - (low[i] + high[i]) / 2));
  const subjects = [...new Set(groups.map((group) => group.subject))];

  shapes.forEach((shape, at) => {
    const colour = COLOURS[subjects.indexOf(groups[at].subject) % COLOURS.length];
    pen.beginPath();
    pen.ellipse(...place(shape.centre), ...shape.radii.map((r) => Math.max(3, r * scale)), shape.angle, 0, 2 * Math.PI);
    [pen.fillStyle, pen.strokeStyle] = [`${colour}33`, colour];
    pen.fill();
    pen.stroke();
  });
  [pen.fillStyle, pen.strokeStyle] = ["#17252b", "#7f9199"];
  const taken = [{ x: 50, y: height - 50, half: 45, tall: 45 }]; // the axes' key
  canvas.labels = shapes.flatMap((shape, at) => {
    const [text, centre] = [shortened(pen, groups[at].label, width / 3), place(shape.centre)];
    const spot = freeSpot(centre, pen.measureText(text).width / 2 + 3, taken, width, height);
    if (!spot) return []; // the table below names everybody
    taken.push(spot);
    if (Math.hypot(spot.x - centre[0], spot.y - centre[1]) > LINE) {
      pen.beginPath();
      pen.moveTo(...centre);
      pen.lineTo(Math.min(Math.max(centre[0], spot.x - spot.half), spot.x + spot.half), spot.y + Math.sign(centre[1] - spot.y) * spot.tall);
      pen.stroke();
    }
    pen.fillText(text, spot.x, spot.y + 4);
    return [spot];
  });
  [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(project).forEach(([x, y], at) => {
    pen.beginPath();
    pen.moveTo(50, height - 50);
    pen.lineTo(50 + 26 * x, height - 50 + 26 * y);
    pen.stroke();
    pen.fillText(at + 1, 50 + 36 * x, height - 46 + 36 * y);
  });
}

const canvas = document.querySelector("#ellipsoids");
if (canvas) {
  const groups = JSON.parse(document.querySelector("#groups").textContent);
  const [turn, tilt] = ["#turn", "#tilt"].map((id) => document.querySelector(id));
  const redraw = () => draw(canvas, groups, view(turn.valueAsNumber, tilt.valueAsNumber));
  for (const slider of [turn, tilt]) slider.addEventListener("input", redraw);
  canvas.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    turn.valueAsNumber += event.movementX;
    tilt.valueAsNumber += event.movementY;
    redraw();
  });
  new ResizeObserver(redraw).observe(canvas);
}
