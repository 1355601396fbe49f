// What the twin knows of a feeder, and what operators have done to it.
import { actButton, amount, element, plural, setChildren, setText, table } from "./dom.js";
import { ALARMS } from "./verdict.js";

const { number } = Charts;
const card = document.getElementById("knowledge");
const seconds = (time) => Date.parse(time) / 1000;

function heldAt({ p_limit_kw, q_kvar, until }, clock) {
  const values = [p_limit_kw !== undefined && `${amount(p_limit_kw)} kW`, q_kvar !== undefined && `${amount(q_kvar)} kvar`];
  return `${values.filter(Boolean).join(" and ")} until ${clock(seconds(until))}`;
}

export function showHolds({ feeder, at }) {
  const clock = Charts.clock(feeder.timezone);
  const list = document.getElementById("holds");
  list.hidden = feeder.overrides.length === 0 || Boolean(at);
  setChildren(list, feeder.overrides.map((hold) =>
    element("li", "", element("b", "", hold.device), `is held at ${heldAt(hold, clock)}`, actButton("End…", { act: "release", device: hold.device }))));
}

export function showActs({ feeder, acts }) {
  const clock = Charts.clock(feeder.timezone);
  const words = {
    mode: ({ mode }) => `Set the mode to ${mode}`,
    override: (act) => `Held ${act.device} at ${heldAt(act, clock)}`,
    release: ({ device }) => `Ended the hold on ${device}`,
    acknowledge: ({ kind, subject }) => `Acknowledged: ${ALARMS[kind] ?? kind}${subject ? `, ${subject}` : ""}`,
    reset: () => "Reset what was learnt",
  };
  const rows = acts.map((act) => [clock(seconds(act.at)), words[act.act]?.(act) ?? act.act, act.by, act.reason ?? ""]);
  setChildren(document.querySelector("#acts .scroll"), [rows.length > 0 ? table([" When", " What", " Who", " Why"], rows) : element("p", "muted", "None yet.")]);
}

function scoreSentences({ intervals, violations, measured_violations, voltages, voltage_error_pu, shadow }) {
  const more = (kwh) => `${amount(Math.abs(kwh))} kWh ${kwh < 0 ? "less" : "more"}`;
  return [
    `Of ${plural(intervals, "interval")} on record, ${violations} passed a limit, ${measured_violations} by a meter's own voltage.`,
    voltages > 0 && `It predicted ${plural(voltages, "measured voltage")} to ${number(voltage_error_pu, 4)} pu (rms).`,
    shadow.intervals > 0 &&
      `In ${plural(shadow.intervals, "interval")} of shadow mode, its commands would have prevented ${shadow.prevented} of ${plural(shadow.violations, "violation")}` +
        ` and caused ${shadow.caused}, with ${more(shadow.curtailed_kwh)} curtailed and ${more(shadow.loss_kwh)} lost in the lines.`,
  ];
}

export function showKnowledge({ feeder, detail, score }) {
  const findings = (detail.decision?.alarms ?? []).filter(({ kind }) => kind === "model-mismatch").map(({ message }) => `Found: ${message}.`);
  const sentences = [...scoreSentences(score), ...(findings.length > 0 ? findings : ["It has found nothing wrong in the records."])];
  setChildren(card.querySelector("ul"), sentences.filter(Boolean).map((sentence) => element("li", "", sentence)));
  const { known } = detail;
  const listed = known && known.rows.length < known.places ? `, the ${known.rows.length} of ${number(known.places)} nearest a limit` : "";
  setText(card.querySelector("header .muted"), known ? `Voltages from ${Charts.clock(feeder.timezone)(known.start)}${listed}` : "No readings of this interval");
  const rows = (known?.rows ?? []).map((row) => [
    row.place,
    ...[row.expected_pu, row.measured_pu, row.estimated_pu].map((pu) => number(pu, 4)),
    row.deviation_pu === null ? "–" : `± ${number(1.96 * row.deviation_pu, 4)}`,
  ]);
  setChildren(card.querySelector(".scroll"), known ? [table([" Place", "Expected, pu", "Measured, pu", "Estimated, pu", "95 % sure"], rows)] : []);
}
