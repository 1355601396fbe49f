// Voltage against distance from the source: each phase of each branch is a line.
import { extent, label, surface } from "./surface.js";

/** Not purple or green for the third: without red or green vision those become the grey of "without control". */
const HUES = ["blue", "amber", "ink"];
const AXES = { km: "Distance from the source, km", ohms: "Line impedance from the source, Ω", branches: "Branches from the source" };
const PAD = { left: 44, right: 18, top: 10, bottom: 40 };
const card = document.getElementById("profile");
const { repaint } = surface(card.querySelector(".surface"), paint);
let shown = null;

/** A split-phase secondary belongs to its primary's phase, and a line-to-line voltage to its first. */
const phaseOf = (point) => shown.diagram.buses[point.bus]?.supplied_by ?? point.phase;
const phaseIndex = (point) => Math.max(0, "abc".indexOf(phaseOf(point)[0]));

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => [(first + i) * step, decimals]);
}

function stroke(context, lines, colour, width, dash = []) {
  context.beginPath();
  for (const [x1, y1, x2, y2] of lines) {
    context.moveTo(x1, y1);
    context.lineTo(x2, y2);
  }
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

function drawFrame(context, width, height, { x, y, low, high, furthest }) {
  const right = width - PAD.right;
  const bottom = height - PAD.bottom;
  context.fillStyle = Charts.colour("muted");
  context.textAlign = "right";
  for (const [pu, decimals] of ticks(low, high, height / 40)) {
    stroke(context, [[PAD.left, y(pu), right, y(pu)]], Charts.colour("grid"), 1);
    context.fillText(Charts.number(pu, decimals), PAD.left - 6, y(pu));
  }
  context.textAlign = "center";
  for (const [distance, decimals] of ticks(0, furthest, width / 70)) {
    stroke(context, [[x(distance), PAD.top, x(distance), bottom]], Charts.colour("grid"), 1);
    context.fillText(Charts.number(distance, decimals), x(distance), bottom + 12);
  }
  context.fillText(AXES[shown.diagram.distance_unit], (PAD.left + right) / 2, height - 8);
  for (const limit of [shown.limits.min, shown.limits.max]) {
    stroke(context, [[PAD.left, y(limit), right, y(limit)]], Charts.colour("red"), 1.25, [6, 5]);
  }
}

/** Each point is joined to the same phase of its parent. */
function segments(points, place) {
  const byBus = Map.groupBy(points, (point) => point.bus);
  return points.map((point) => {
    const above = byBus.get(shown.diagram.buses[point.bus].parent) ?? [];
    const alike = above.filter((other) => phaseIndex(other) === phaseIndex(point));
    const from = alike.find((other) => other.phase === point.phase) ?? alike[0] ?? point;
    return [...place(from), ...place(point)];
  });
}

function paint(context, width, height) {
  if (!shown) return [];
  const { diagram, limits, voltageOf, controlled } = shown;
  const points = shown.points.filter((point) => diagram.buses[point.bus]);
  const distance = (point) => diagram.buses[point.bus].distance;
  const [least, greatest] = extent([limits.min, limits.max, ...points.flatMap((point) => [point.pu, point.uncontrolled_pu])]);
  const [low, high] = [least - 0.006, greatest + 0.006];
  const furthest = extent(diagram.buses.map((bus) => bus.distance))[1] || 1;
  const x = (along) => PAD.left + ((width - PAD.left - PAD.right) * along) / furthest;
  const y = (pu) => PAD.top + ((height - PAD.top - PAD.bottom) * (high - pu)) / (high - low);
  drawFrame(context, width, height, { x, y, low, high, furthest });
  if (points.length === 0) {
    label(context, "No voltages are known for this interval.", width / 2, height / 2, "muted");
    return [];
  }

  const thickness = points.length > 4000 ? 0.8 : 1.6;
  if (controlled) {
    stroke(context, segments(points, (point) => [x(distance(point)), y(point.uncontrolled_pu)]), Charts.colour("grey", points.length > 4000 ? 0.35 : 0.65), 0.65 * thickness);
  }
  const lines = segments(points, (point) => [x(distance(point)), y(voltageOf(point))]);
  HUES.forEach((hue, index) => {
    stroke(context, lines.filter((_, i) => phaseIndex(points[i]) === index), Charts.colour(hue), thickness);
  });
  // A letter at the far end of each phase, for those who cannot rely on its colour.
  const ends = [...Map.groupBy(points, phaseIndex).values()].map((phase) => phase.reduce((a, b) => (distance(b) > distance(a) ? b : a)));
  let taken = -Infinity;
  for (const end of ends.length > 1 ? ends.sort((a, b) => voltageOf(b) - voltageOf(a)) : []) {
    taken = Math.max(y(voltageOf(end)), taken + 12);
    label(context, phaseOf(end), x(distance(end)) + 9, taken);
  }
  return points.map((point) => ({
    x: x(distance(point)),
    y: y(voltageOf(point)),
    tip: () => `${diagram.buses[point.bus].name}.${point.phase}: ${Charts.number(voltageOf(point), 4)} pu`,
  }));
}

export function showProfile({ feeder, diagram, detail }, controlled, voltageOf) {
  shown = { diagram, limits: feeder.voltage, points: detail.plan.points, controlled, voltageOf };
  const present = [...new Set(shown.points.map(phaseIndex))].sort();
  const entries = present.map((index) => ({ label: present.length > 1 ? "abc"[index] : "Voltage", hue: HUES[index] }));
  card.querySelector(".key").replaceWith(Charts.key([...entries, { label: controlled && "Without control", hue: "grey" }]));
  repaint();
}
