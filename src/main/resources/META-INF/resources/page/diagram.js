// The feeder from above, coloured by voltage. Drag to pan; the buttons, a double click or Ctrl and the wheel zoom.
import { amount, element, setText } from "./dom.js";
import { callout, extent, surface } from "./surface.js";
import { GRADIENT, SYMBOLS, drawSymbols, voltageColour } from "./symbols.js";
import { excess, isOutside } from "./verdict.js";

const MARGIN_PX = 18;
const LEAST_CURTAILED_SHARE = 0.005;
const card = document.getElementById("diagram");
const { canvas, repaint } = surface(card.querySelector(".surface"), paint);
let shown = null;
let view = { zoom: 1, x: 0, y: 0 };

function project({ buses, geographic }, width, height) {
  const [left, right] = extent(buses.map((bus) => bus.x));
  const [bottom, top] = extent(buses.map((bus) => bus.y));
  let across = (width - 2 * MARGIN_PX) / (right - left || 1e-9);
  let up = (height - 2 * MARGIN_PX) / (top - bottom || 1e-9);
  if (geographic) across = up = Math.min(across, up);
  else up = Math.min(up, 70);
  return buses.map((bus) => ({
    x: width / 2 + view.x + view.zoom * across * (bus.x - (left + right) / 2),
    y: height / 2 + view.y - view.zoom * up * (bus.y - (bottom + top) / 2),
  }));
}

/** For each bus, its points, the one nearest to a limit first. */
function pointsByBus({ diagram, plan, voltageOf }) {
  const byBus = diagram.buses.map(() => []);
  for (const point of plan.points) byBus[point.bus]?.push(point);
  return byBus.map((points) => points.sort((a, b) => excess(b, voltageOf(b)) - excess(a, voltageOf(a))));
}

function trace(context, from, to) {
  context.moveTo(from.x, from.y);
  if (!shown.diagram.geographic) context.lineTo(from.x, to.y);
  context.lineTo(to.x, to.y);
}

function drawBranches(context, at, byBus, thickness) {
  const { diagram, voltageOf } = shown;
  const outside = diagram.branches.filter(([, to]) => byBus[to][0] && isOutside(byBus[to][0], voltageOf(byBus[to][0])));
  context.beginPath();
  for (const [from, to] of outside) trace(context, at[from], at[to]);
  Object.assign(context, { strokeStyle: Charts.colour("red", 0.28), lineWidth: 4.5 * thickness });
  context.stroke();
  const unknown = Charts.colour("grey", 0.5);
  for (const [from, to] of diagram.branches) {
    const [point] = byBus[to];
    context.beginPath();
    trace(context, at[from], at[to]);
    context.strokeStyle = point ? voltageColour(point, voltageOf(point)) : unknown;
    context.lineWidth = byBus[to].length > 1 || byBus[to].length === shown.mostPhases ? thickness : 0.55 * thickness;
    context.stroke();
  }
}

const unitsOf = ({ devices, switchgear }) => [...devices, ...switchgear];

function symbolOf(unit, row) {
  if (row?.compliance === "disobedient") return "disobedient";
  if (unit.type !== "pv") return unit.type;
  return shown.controlled && row && row.available_kw - row.produced_kw > LEAST_CURTAILED_SHARE * unit.kva ? "curtailed" : "pv";
}

function describe(bus, points, rows) {
  const voltages = points.toSorted((a, b) => a.phase.localeCompare(b.phase)).map((point) => {
    return `${point.phase}: ${Charts.number(point.pu, 3)} pu (${Charts.number(point.uncontrolled_pu, 3)} without control)`;
  });
  const commands = unitsOf(shown.diagram).filter((unit) => unit.bus === bus && rows.has(unit.id)).map(({ id }) => {
    const { p_limit_kw, q_kvar, told } = rows.get(id);
    if (told) return `${id}: ${told}`;
    return `${id}: ${p_limit_kw === null ? "" : `up to ${amount(p_limit_kw)} kW, `}${amount(q_kvar)} kvar`;
  });
  return [shown.diagram.buses[bus].name, ...voltages, ...commands].join("\n");
}

function paint(context, width, height) {
  if (!shown) return [];
  const { diagram, plan, voltageOf } = shown;
  const at = project(diagram, width, height);
  const byBus = pointsByBus(shown);
  shown.mostPhases = extent(byBus.map((points) => points.length))[1];
  const room = (count) => view.zoom * Math.sqrt((width * height) / count);

  const rows = new Map(plan.devices.map((row) => [row.device, row]));
  const places = Object.fromEntries(Object.keys(SYMBOLS).map((name) => [name, []]));
  places.source = diagram.sources.map((bus) => at[bus]);
  for (const unit of unitsOf(diagram)) places[symbolOf(unit, rows.get(unit.id))].push(at[unit.bus]);
  const inverterSize = Math.max(1, Math.min(4.5, room(diagram.devices.length) / 15));
  drawBranches(context, at, byBus, Math.max(2.4, Math.min(5, room(diagram.buses.length) / 6)));
  // Where inverters are too many to tell apart, they must not hide the voltages.
  context.globalAlpha = inverterSize < 2 ? 0.4 : 1;
  for (const name of ["ev", "pv", "curtailed"]) drawSymbols(context, SYMBOLS[name], places[name], inverterSize);
  context.globalAlpha = 1;
  for (const name of ["source", "svc", "battery", "regulator", "capacitor", "disobedient"]) drawSymbols(context, SYMBOLS[name], places[name], 4.5);

  const worst = plan.points.reduce((a, b) => (excess(b, voltageOf(b)) > excess(a, voltageOf(a)) ? b : a), plan.points[0]);
  if (worst && at[worst.bus]) {
    const { x, y } = at[worst.bus];
    const hue = isOutside(worst, voltageOf(worst)) ? "red" : "ink";
    const text = `${diagram.buses[worst.bus].name}.${worst.phase}  ${Charts.number(voltageOf(worst), 3)} pu`;
    if (x > 0 && x < width && y > 0 && y < height) callout(context, text, { x, y }, hue, at);
  }
  return at.map(({ x, y }, bus) => ({ x, y, tip: () => describe(bus, byBus[bus], rows) }));
}

function zoomBy(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const zoom = Math.max(1, Math.min(200, view.zoom * factor));
  const about = (offset, fixed) => (zoom === 1 ? 0 : fixed + ((offset - fixed) * zoom) / view.zoom);
  view = { zoom, x: about(view.x, x - canvas.clientWidth / 2), y: about(view.y, y - canvas.clientHeight / 2) };
  repaint();
}

/** Of the kinds that this feeder has. */
function showKey() {
  const kinds = new Set(["source", "disobedient", ...unitsOf(shown.diagram).map(({ type }) => type)]);
  if (kinds.has("pv")) kinds.add("curtailed");
  const entries = Object.entries(SYMBOLS).filter(([kind]) => kinds.has(kind)).map(([, symbol]) => {
    const icon = Object.assign(element("canvas"), { width: 32, height: 32 });
    icon.getContext("2d").scale(2, 2);
    drawSymbols(icon.getContext("2d"), symbol, [{ x: 8, y: 8 }], 4);
    return element("span", "", icon, symbol.name);
  });
  card.querySelector("footer .key").replaceChildren(...entries);
  card.querySelector(".ramp i").style.background = GRADIENT;
}

const [zoomIn, zoomOut, fit] = card.querySelectorAll(".zoom button");
zoomIn.onclick = () => zoomBy(1.6);
zoomOut.onclick = () => zoomBy(1 / 1.6);
fit.onclick = () => zoomBy(0);
canvas.ondblclick = (event) => zoomBy(2, event.offsetX, event.offsetY);
canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
canvas.onpointermove = (event) => {
  if (event.buttons !== 1) return;
  view = { ...view, x: view.x + event.movementX, y: view.y + event.movementY };
  repaint();
};
canvas.onwheel = (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-event.deltaY / 200), event.offsetX, event.offsetY);
};
Charts.SCHEME.addEventListener("change", () => shown && showKey());

export function showDiagram({ feeder, diagram, detail }, controlled, voltageOf) {
  const changed = shown?.diagram !== diagram;
  shown = { diagram, plan: detail.plan, controlled, voltageOf };
  if (changed) {
    view = { zoom: 1, x: 0, y: 0 };
    showKey();
  }
  const [low, high] = card.querySelectorAll(".ramp span");
  setText(low, Charts.number(feeder.voltage.min, 2));
  setText(high, `${Charts.number(feeder.voltage.max, 2)} pu`);
  repaint();
}
