// Each device's command, reason and compliance. Those that need a look come first.
import { address } from "./address.js";
import { element, plural, setChildren, setText } from "./dom.js";

const MOST_LISTED = 150;
const COMPLIANCE = {
  disobedient: { words: "▲ disobedient", style: "bad", rank: 0 },
  unknown: { words: "? not heard", style: "muted", rank: 1 },
  following: { words: "✓ following", style: "good", rank: 2 },
};
const card = document.getElementById("devices");
const search = card.querySelector("input");

const curtailedKw = (row) => Math.max(0, row.available_kw - row.produced_kw);

function line(row, decimals) {
  const { inverter } = row;
  // Regulators and capacitors have no type, no page of their own, and no power to report.
  const link = row.type ? Object.assign(element("a", "", row.device), { href: row.address }) : row.device;
  const figure = (value) => element("td", "", Charts.number(value, decimals));
  const { words, style } = row.type || row.compliance === "disobedient" ? COMPLIANCE[row.compliance] : { words: "", style: "muted" };
  return element(
    "tr",
    "",
    element("th", "", link),
    element("td", "text", row.bus),
    element("td", `text ${style}`, words),
    row.told ? element("td", "", row.told) : figure(row.p_limit_kw),
    row.curves ? element("td", "", "curves") : figure(row.type ? row.q_kvar : null),
    element("td", "text", row.reason),
    figure(inverter ? row.available_kw : null),
    figure(inverter && row.available_kw !== null ? curtailedKw(row) : null),
    figure(row.type === "svc" ? null : row.type === "ev" ? row.reported_kw && -row.reported_kw : row.reported_kw),
    figure(row.reported_kvar),
  );
}

function byNeed(a, b) {
  const isSvc = (row) => Number(!row.inverter);
  return COMPLIANCE[a.compliance].rank - COMPLIANCE[b.compliance].rank || isSvc(b) - isSvc(a) || curtailedKw(b) - curtailedKw(a);
}

export function showDevices(state) {
  const { diagram, detail } = state;
  const units = new Map(diagram.devices.map(({ id, bus, type }) => [id, { bus: diagram.buses[bus].name, type, inverter: type === "pv" }]));
  for (const { id, bus } of diagram.switchgear) units.set(id, { bus: diagram.buses[bus].name });
  const wanted = search.value.trim().toLowerCase();
  const rows = detail.plan.devices
    .map((row) => ({ ...row, bus: "", ...units.get(row.device), address: address({ id: state.feeder.id, device: row.device, at: state.at }) }))
    .filter((row) => `${row.device} ${row.bus}`.toLowerCase().includes(wanted))
    .sort(byNeed);
  const decimals = diagram.devices.some(({ kva }) => kva < 100) ? 2 : 0;
  setChildren(card.querySelector("tbody"), rows.slice(0, MOST_LISTED).map((row) => line(row, decimals)));
  const more = rows.length > MOST_LISTED ? `; the first ${MOST_LISTED} are listed` : "";
  setText(card.querySelector("header .muted"), plural(rows.length, "device") + more);
  search.oninput = () => showDevices(state);
}
