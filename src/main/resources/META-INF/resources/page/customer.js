// One customer's page, which prints as a statement.
import { address } from "./address.js";
import * as api from "./api.js";
import { curvePlot } from "./curve.js";
import { amount, element, setChildren, setText, table } from "./dom.js";

const { number } = Charts;
const page = document.getElementById("customer");
const NOTICEABLE_KW = 0.01;
/** A charger that draws this share of its limit is taken to have been held by it. */
const NEARLY = 0.95;
let chart = null;

/** A command's reason, and the same for a customer. */
const REASONS = [
  [/^overvoltage at (.*)/, "the voltage at $1 would otherwise be too high"],
  [/^undervoltage at (.*)/, "the voltage at $1 would otherwise be too low"],
  [/^overload of (.*)/, "$1 would otherwise carry more than it is rated for"],
  [/^no limit at risk/, "nothing on the network needs it held back"],
  [/^less waste over.*/, "that wastes least over the next day"],
  [/^lower losses/, "its reactive power lowers the losses in the lines"],
  [/^operator's override.*/, "an operator has set it"],
  [/^fallback: (.*)/, "it is on its safe standby settings ($1)"],
];

const powers = (given, told) => ({
  unit: "kW",
  decimals: 1,
  range: (plot, low, high) => [Math.min(0, 1.06 * low), Math.max(1, 1.06 * high)],
  series: [{ label: told, tip: told, hue: "amber", style: "dashed" }, { label: given, tip: given, hue: "blue", style: "area", fill: 0.25 }],
});
const drawn = (kw) => kw && -kw;

/** What each kind's page shows: its two powers in an interval, and the intervals that are listed with their reasons. */
const KINDS = {
  pv: {
    title: "Production that day, kW",
    chart: Charts.solar,
    powers: ({ available_kw, produced_kw }) => [available_kw, produced_kw],
    list: ["When it was held back that day", "Sun, kW", "Produced, kW"],
    isListed: ({ available_kw, produced_kw }) => available_kw - Math.max(0, produced_kw) > NOTICEABLE_KW,
  },
  battery: {
    title: "Discharge that day, kW",
    chart: () => powers("Given", "Told"),
    powers: ({ told_kw, produced_kw }) => [told_kw, produced_kw],
    list: ["When it was told to charge (negative) or discharge that day", "Told, kW", "Given, kW"],
    isListed: ({ told_kw }) => Math.abs(told_kw) > NOTICEABLE_KW,
  },
  ev: {
    title: "Charging that day, kW",
    chart: () => powers("Drawn", "Limit"),
    powers: ({ told_kw, produced_kw }) => [drawn(told_kw), drawn(produced_kw)],
    list: ["When it was held back that day", "Limit, kW", "Drawn, kW"],
    isListed: ({ told_kw, produced_kw }, kva) => told_kw !== null && told_kw + kva > NOTICEABLE_KW && produced_kw < NEARLY * told_kw + NOTICEABLE_KW,
  },
  svc: {
    title: "Reactive power that day, kvar",
    chart: () => ({ ...powers("Given", null), unit: "kvar" }),
    powers: ({ kvar }) => [null, kvar],
  },
};

function plain(reason) {
  const rule = REASONS.find(([pattern]) => pattern.test(reason));
  return rule ? reason.replace(...rule) : reason;
}

function why({ command, withheld }, clock) {
  if (!command) return "It had no command at that time, and kept to its standby settings.";
  const from = clock(Date.parse(command.valid_from) / 1000);
  if (withheld) return `From ${from} the twin was only watching, and sent it nothing.`;
  const settings = [
    command.p_limit_kw !== undefined && `produce up to ${amount(command.p_limit_kw)} kW`,
    command.export_limit_kw !== undefined && `export up to ${amount(command.export_limit_kw)} kW`,
    command.p_kw === 0 && "stay idle",
    command.p_kw && `${command.p_kw < 0 ? "charge" : "discharge"} at ${amount(Math.abs(command.p_kw))} kW`,
    command.import_limit_kw !== undefined && `draw up to ${amount(command.import_limit_kw)} kW`,
    command.volt_watt && `ease off above ${number(command.volt_watt[0][0], 3)} pu`,
    command.volt_var ? "follow a volt-var curve" : command.q_kvar && `${command.q_kvar < 0 ? "absorb" : "give"} ${amount(Math.abs(command.q_kvar))} kvar`,
  ].filter(Boolean);
  return `From ${from} it was told ${settings.length > 0 ? `to ${new Intl.ListFormat("en-GB").format(settings)}` : "nothing"}, because ${plain(command.reason)}.`;
}

function showProduction(kind, zone, intervals) {
  if (chart?.zone !== zone || chart.kind !== kind) {
    const card = document.getElementById("production");
    chart?.plot.destroy();
    card.replaceChildren(element("header", "", element("h2", "", kind.title), Charts.key(kind.chart().series)), element("div"));
    chart = { zone, kind, plot: Charts.time(card.lastChild, { zone, height: 172, ...kind.chart() }) };
  }
  const column = (k) => intervals.map((interval) => kind.powers(interval)[k]);
  chart.plot.setData([intervals.map(({ start }) => start), column(0), column(1)]);
}

function showCurves(kind, { command, intervals }, limits) {
  const flat = (value) => (value === undefined ? [] : [[1, value]]);
  const points = (value) => intervals.filter(({ voltage_pu }) => voltage_pu !== null).map((interval) => [interval.voltage_pu, value(interval)]);
  const active = command?.volt_watt ?? flat(command?.p_limit_kw ?? command?.p_kw ?? (kind === KINDS.ev ? command?.import_limit_kw : undefined));
  page.querySelector("#volt-watt").hidden = kind === KINDS.svc;
  page.querySelector("#volt-var").hidden = kind === KINDS.ev;
  setChildren(page.querySelector("#volt-watt > div"), [curvePlot(active, points((interval) => kind.powers(interval)[1]), limits)]);
  setChildren(page.querySelector("#volt-var > div"), [curvePlot(command?.volt_var ?? flat(command?.q_kvar), points(({ kvar }) => kvar), limits)]);
}

function showReasons(kind, { intervals, kva }, time) {
  const card = page.querySelector("#held-back");
  card.hidden = !kind.list;
  const [title = "", ...headings] = kind.list ?? [];
  const rows = intervals.filter((interval) => kind.isListed?.(interval, kva)).map((interval) => [
    time(interval.start),
    number(kind.powers(interval)[0], 2) + (interval.estimated ? " (estimated)" : ""),
    number(kind.powers(interval)[1], 2),
    interval.reason === null ? "it was on its own settings" : plain(interval.reason),
  ]);
  setText(card.querySelector("h2"), title);
  setChildren(card.querySelector(".scroll"), [rows.length > 0 ? table([" From", ...headings, " Because"], rows) : element("p", "muted", "Never.")]);
}

function periodCard(title, heading, periods) {
  const rows = periods.map((period) => [period.from, amount(period.available_kwh), amount(period.lost_kwh), number(period.lost_pct, 1), number(period.median_pct, 1)]);
  const scroll = element("div", "scroll", table([heading, "Sun, kWh", "Lost, kWh", "Lost, %", "Median, %"], rows));
  return element("section", "card", element("header", "", element("h2", "", title)), scroll);
}

async function download(id, statement, at) {
  const fault = page.querySelector(".bad");
  try {
    const href = URL.createObjectURL(await api.statementCsv(id, statement.device, at));
    Object.assign(element("a"), { href, download: `${id} ${statement.device} ${statement.date}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    setText(fault, "");
  } catch (failure) {
    setText(fault, `The download failed: ${failure.message}.`);
  }
}

export function showCustomer({ feeder, statement, at }) {
  const { device, intervals } = statement;
  const kind = KINDS[statement.type];
  const time = Charts.clock(feeder.timezone, {});
  document.title = `${device} · ${feeder.id} · feedertwin`;
  setText(page.querySelector("h1"), `${device}, ${statement.date}`);
  setText(page.querySelector("#customer-facts"), `${amount(statement.kva)} kVA${statement.site ? ` at ${statement.site}` : ""} on ${feeder.id}. Times are in ${feeder.timezone === "Z" ? "UTC" : feeder.timezone}.${kind === KINDS.pv ? " The median is that of the feeder's inverters." : ""}`);
  setText(page.querySelector("#why"), why(statement, time));
  page.querySelector(".buttons a").href = address({ id: feeder.id, at });
  page.querySelector("[data-act]").dataset.act = JSON.stringify({ act: "override", device });
  page.querySelector("#print").onclick = () => print();
  page.querySelector("#download").onclick = () => download(feeder.id, statement, at);
  showProduction(kind, feeder.timezone, intervals);
  showCurves(kind, statement, feeder.voltage);
  page.querySelector("#periods").hidden = kind !== KINDS.pv;
  setChildren(page.querySelector("#periods"), [
    periodCard("Energy lost by day", " Day", statement.days),
    periodCard("By week", " From", statement.weeks),
    periodCard("By month", " From", statement.months),
  ]);
  showReasons(kind, statement, time);
}
