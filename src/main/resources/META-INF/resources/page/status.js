// A feeder's banner, alarms and headline figures.
import { actButton, amount, duration, element, plural, setChildren, setText } from "./dom.js";
import { ALARMS, excess, isOutside, judge } from "./verdict.js";

const { number } = Charts;
const BROKERS = { mqtt: "the MQTT broker", kafka: "Kafka" };
const banner = document.getElementById("verdict");

/** The point with the highest score, or undefined if there is none. */
function most(points, score) {
  return points.reduce((best, point) => (best === undefined || score(point) > score(best) ? point : best), undefined);
}

const nameOf = (point, diagram) => `${diagram.buses[point.bus]?.name}.${point.phase}`;

function fact(term, value, bad = false) {
  return element("div", "", element("dt", "", term), element("dd", bad ? "bad" : "", value));
}

function intervalOf({ decision, interval_seconds }, zone) {
  if (!decision) return "–";
  const start = Date.parse(decision.valid_from) / 1000;
  const day = Charts.clock(zone, { weekday: "short", day: "numeric", month: "short" });
  return `${day(start)}–${Charts.clock(zone, {})(start + interval_seconds)}`;
}

function uncontrolledSentence(points, diagram) {
  const worst = most(points, (point) => excess(point, point.uncontrolled_pu));
  if (!worst || !isOutside(worst, worst.uncontrolled_pu)) return "";
  return ` Without control, ${nameOf(worst, diagram)} would be at ${number(worst.uncontrolled_pu, 3)} pu.`;
}

export function showBanner({ feeder, live, detail, diagram, at }) {
  const { points, highest_loading } = detail.plan;
  const outside = points.some((point) => isOutside(point, point.pu)) || highest_loading > 1.001;
  const stale = !at && (live.stale || feeder.stale);
  const now = at ? { mode: detail.decision.mode, host_alarms: [] } : { ...feeder, stale, cutOff: live.brokers_down.length > 0 };
  const verdict = judge({ ...now, decision: detail.decision, outside });
  const age = live.telemetry_age_seconds;
  const { meters } = detail;
  const overrides = now.overrides?.length;
  banner.className = `card level-${verdict.level}`;
  setText(banner.querySelector("h1"), `${feeder.id}${at ? ", as it was" : ""}: ${verdict.title.toLowerCase()}`);
  setText(banner.querySelector("p"), verdict.meaning + uncontrolledSentence(points, diagram));
  setChildren(banner.querySelector("dl"), [
    fact(`Interval (${feeder.timezone === "Z" ? "UTC" : feeder.timezone})`, intervalOf(detail, feeder.timezone)),
    fact("Mode", now.mode + (overrides > 0 ? `, ${plural(overrides, "override")}` : ""), now.mode !== "active"),
    fact("Meters heard", meters ? `${number(meters.reporting)} of ${number(meters.expected)}` : "–"),
    ...(at ? [] : [fact("Last reading", age === null ? (feeder.newest_reading ? "before the restart" : "none") : `${duration(age)} ago`, stale)]),
  ]);
  document.title = `${feeder.id}: ${verdict.title.toLowerCase()} · feedertwin`;

  const raised = detail.decision?.alarms ?? [];
  const alarms = raised.map(({ kind, subject, message, acknowledged }) => [
    ALARMS[kind] ?? kind,
    message,
    acknowledged ? element("span", "muted", " (acknowledged)") : at ? null : actButton("Acknowledge…", { act: "acknowledge", kind, subject }),
  ]);
  for (const { kind, message } of now.host_alarms.filter((one) => !raised.some((other) => other.kind === one.kind))) alarms.unshift([ALARMS[kind], message]);
  for (const broker of at ? [] : live.brokers_down) alarms.unshift(["Broker disconnected", `this instance has no connection to ${BROKERS[broker] ?? broker}`]);
  if (now.problem) alarms.push(["The feeder's file was not taken up", now.problem]);
  const list = document.getElementById("alarms");
  list.hidden = alarms.length === 0;
  setChildren(list, alarms.map(([title, ...rest]) => element("li", "", element("b", "", title), ...rest)));
}

function figure(title, value, unit, note, bad = false) {
  const strong = element("strong", bad ? "bad" : "", `${value} `, element("small", "", unit));
  return element("div", "card", element("span", "", title), strong, element("span", "", note));
}

function voltageFigure(title, point, stated, limit, diagram) {
  const where = point ? `${nameOf(point, diagram)}, limit` : "limit";
  return figure(title, number(point?.pu ?? stated, 3), "pu", `${where} ${number(limit, 3)}`, point && isOutside(point, point.pu));
}

export function showFigures({ feeder, detail, diagram }) {
  const { decision, plan, today } = detail;
  const highest = most(plan.points, (point) => point.pu);
  const lowest = most(plan.points, (point) => -point.pu);
  const availableKw = plan.devices.reduce((sum, device) => sum + (device.available_kw ?? 0), 0);
  const share = today.available_kwh > 0 ? (100 * today.curtailed_kwh) / today.available_kwh : 0;
  const loading = plan.highest_loading > 0 ? `highest loading ${number(100 * plan.highest_loading)} %` : "";
  setChildren(document.getElementById("figures"), [
    voltageFigure("Highest voltage", highest, decision?.v_max_pu, highest?.max_pu ?? feeder.voltage.max, diagram),
    voltageFigure("Lowest voltage", lowest, decision?.v_min_pu, lowest?.min_pu ?? feeder.voltage.min, diagram),
    figure("Curtailing now", amount(decision?.curtailed_kw), "kW", highest ? `of ${amount(availableKw)} kW available` : ""),
    figure(`Curtailed ${today.since ? `since ${Charts.clock(feeder.timezone, {})(today.since)}` : "today"}`, amount(today.curtailed_kwh), "kWh", `${number(share, 1)} % of ${amount(today.available_kwh)} kWh`),
    figure("Losses now", amount(decision?.loss_kw), "kW", loading, plan.highest_loading > 1.001),
  ]);
}
