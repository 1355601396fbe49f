// The list of feeders.
import { address } from "./address.js";
import { amount, element, plural, setChildren, setText } from "./dom.js";
import { judge } from "./verdict.js";

const MOST_LISTED = 200;
const nav = document.getElementById("fleet");
const summary = document.getElementById("summary");
const search = nav.querySelector("input");
const [filter, order] = nav.querySelectorAll("select");
const needsAttention = ({ verdict }) => verdict.level === "danger" || verdict.level === "warning";
const highest = (figure) => (a, b) => (b.decision?.[figure] ?? 0) - (a.decision?.[figure] ?? 0);

const FILTERS = {
  all: () => true,
  attention: needsAttention,
  alarms: ({ decision, host_alarms }) => decision?.alarms.length > 0 || host_alarms?.length > 0,
  inactive: ({ mode }) => mode !== "active",
};
const NAMES = new Intl.Collator("en", { numeric: true });
const ORDERS = { worst: () => 0, name: (a, b) => NAMES.compare(a.id, b.id), voltage: highest("v_max_pu"), curtailed: highest("curtailed_kw") };

function headroom({ decision, voltage }) {
  if (!decision || decision.v_max_pu === null) return 0;
  return Math.min(voltage.max - decision.v_max_pu, decision.v_min_pu - voltage.min);
}

/** The newest reading's time says so only where the feeder runs by the wall clock. */
function isStale({ clock, newest_reading, interval_minutes }) {
  return clock === "wall" && newest_reading !== null && Date.now() - Date.parse(newest_reading) > 1.5 * 60000 * interval_minutes;
}

/** Commands lapse when no decision follows, however fresh the readings are. */
function hasExpired({ clock, decision }) {
  return clock === "wall" && decision !== null && Date.now() > Date.parse(decision.valid_until);
}

/** A node on MQTT has one connection for all its feeders; on Kafka, only the instance that was asked is known. */
function isCutOff({ id }, shown) {
  return (shown?.live.brokers_down ?? []).some((broker) => broker === "mqtt" || id === shown.feeder.id);
}

/** By verdict, and then by how near the voltage is to a limit. `shown` is the feeder on show, if any. */
export function worstFirst(feeders, shown) {
  return feeders
    .map((feeder) => ({ ...feeder, stale: isStale(feeder), expired: hasExpired(feeder), cutOff: isCutOff(feeder, shown) }))
    .map((feeder) => ({ ...feeder, verdict: judge(feeder) }))
    .sort((a, b) => a.verdict.rank - b.verdict.rank || headroom(a) - headroom(b));
}

function entry({ id, verdict, decision }, chosen) {
  const known = decision && decision.v_max_pu !== null;
  const figures = known ? `${Charts.number(decision.v_max_pu, 3)} pu, ${amount(decision.curtailed_kw)} kW curtailed` : "";
  const words = element("div", "", element("b", "", id), element("span", "", verdict.title), element("span", "muted", figures));
  const link = element("a", `level-${verdict.level}`, element("span", "sign"), words);
  link.href = address({ id });
  link.title = id;
  link.setAttribute("aria-current", id === chosen);
  return element("li", "", link);
}

export function showFleet(ranked, chosen) {
  const troubled = ranked.filter(needsAttention).length;
  const attention = troubled === 0 ? "none needs attention" : `${troubled} ${troubled === 1 ? "needs" : "need"} attention`;
  summary.className = `level-${ranked[0]?.verdict.level ?? "unknown"}`;
  setText(summary, plural(ranked.length, "feeder") + (ranked.length > 1 ? `, ${attention}` : ""));
  nav.hidden = ranked.length < 2;
  search.hidden = filter.parentElement.hidden = ranked.length < 10;
  nav.oninput = () => showFleet(ranked, chosen);
  const wanted = search.hidden ? "" : search.value.trim().toLowerCase();
  const found = ranked.filter(({ id }) => id.toLowerCase().includes(wanted)).filter(FILTERS[filter.value]).sort(ORDERS[order.value]);
  const focused = nav.contains(document.activeElement) && document.activeElement.hash;
  setChildren(nav.querySelector("ol"), found.slice(0, MOST_LISTED).map((feeder) => entry(feeder, chosen)));
  if (focused) [...nav.querySelectorAll("a")].find((link) => link.hash === focused)?.focus({ preventScroll: true });
  setText(nav.querySelector("p"), found.length > MOST_LISTED ? `The first ${MOST_LISTED} of ${Charts.number(found.length)}` : found.length === 0 ? "None matches." : "");
}
