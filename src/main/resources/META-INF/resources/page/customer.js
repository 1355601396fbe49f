// One customer's page, which prints as a statement.
import { address } from "./address.js";
import * as api from "./api.js";
import { curvePlot } from "./curve.js";
import { amount, element, setChildren, setText, table } from "./dom.js";

const { number } = Charts;
const page = document.getElementById("customer");
const NOTICEABLE_KW = 0.01;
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
    command.p_kw !== undefined && `${command.p_kw < 0 ? "charge" : "discharge"} at ${amount(Math.abs(command.p_kw))} kW`,
    command.import_limit_kw !== undefined && `draw up to ${amount(command.import_limit_kw)} kW`,
    command.volt_watt && `ease off above ${number(command.volt_watt[0][0], 3)} pu`,
    command.volt_var ? "follow a volt-var curve" : command.q_kvar && `${command.q_kvar < 0 ? "absorb" : "give"} ${amount(Math.abs(command.q_kvar))} kvar`,
  ].filter(Boolean);
  return `From ${from} it was told ${settings.length > 0 ? `to ${new Intl.ListFormat("en-GB").format(settings)}` : "nothing"}, because ${plain(command.reason)}.`;
}

function showProduction(zone, intervals) {
  if (chart?.zone !== zone) {
    const card = document.getElementById("production");
    chart?.plot.destroy();
    card.replaceChildren(element("header", "", card.querySelector("h2"), Charts.key(Charts.solar().series)), element("div"));
    chart = { zone, plot: Charts.time(card.lastChild, { zone, height: 172, ...Charts.solar() }) };
  }
  chart.plot.setData(["start", "available_kw", "produced_kw"].map((name) => intervals.map((interval) => interval[name])));
}

function showCurves({ command, intervals }, limits) {
  const flat = (value) => (value === undefined ? [] : [[1, value]]);
  const points = (name) => intervals.filter(({ voltage_pu }) => voltage_pu !== null).map((interval) => [interval.voltage_pu, interval[name]]);
  setChildren(page.querySelector("#volt-watt > div"), [curvePlot(command?.volt_watt ?? flat(command?.p_limit_kw), points("produced_kw"), limits)]);
  setChildren(page.querySelector("#volt-var > div"), [curvePlot(command?.volt_var ?? flat(command?.q_kvar), points("kvar"), limits)]);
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
  const time = Charts.clock(feeder.timezone, {});
  document.title = `${device} · ${feeder.id} · feedertwin`;
  setText(page.querySelector("h1"), `${device}, ${statement.date}`);
  setText(page.querySelector("#customer-facts"), `${amount(statement.kva)} kVA${statement.site ? ` at ${statement.site}` : ""} on ${feeder.id}. Times are in ${feeder.timezone === "Z" ? "UTC" : feeder.timezone}. The median is that of the feeder's customers.`);
  setText(page.querySelector("#why"), why(statement, time));
  page.querySelector(".buttons a").href = address({ id: feeder.id, at });
  page.querySelector("[data-act]").dataset.act = JSON.stringify({ act: "override", device });
  page.querySelector("#print").onclick = () => print();
  page.querySelector("#download").onclick = () => download(feeder.id, statement, at);
  showProduction(feeder.timezone, intervals);
  showCurves(statement, feeder.voltage);
  setChildren(page.querySelector("#periods"), [
    periodCard("Energy lost by day", " Day", statement.days),
    periodCard("By week", " From", statement.weeks),
    periodCard("By month", " From", statement.months),
  ]);
  const held = intervals.filter((interval) => interval.available_kw - interval.produced_kw > NOTICEABLE_KW).map((interval) => [
    time(interval.start),
    number(interval.available_kw, 2) + (interval.estimated ? " (estimated)" : ""),
    number(interval.produced_kw, 2),
    interval.reason === null ? "it was on its own settings" : plain(interval.reason),
  ]);
  setChildren(page.querySelector("#held-back .scroll"), [held.length > 0 ? table([" From", "Sun, kW", "Produced, kW", " Because"], held) : element("p", "muted", "Never.")]);
}
