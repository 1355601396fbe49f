// Whether a feeder is safe, in a few words. The list and the feeder's own banner use the same rules.

export const ALARMS = {
  "stale-telemetry": "Stale telemetry",
  "missing-meters": "Missing meters",
  "solve-failed": "Solve failed",
  "missed-deadline": "Missed deadline",
  "disobedient-device": "Disobedient device",
  "limits-violated": "Outside limits",
  "unsafe-fallback": "Unsafe fallback",
  "model-mismatch": "Model mismatch",
  "isolated-buses": "Isolated buses",
  "feeder-changed": "Feeder changed",
  "commands-undelivered": "Commands undelivered",
  "store-damaged": "Store damaged",
};

/** Worst first. */
const RULES = [
  ["danger", "Outside limits", "The limits are not expected to hold in this interval.", (f) => f.outside || f.raised("limits-violated")],
  ["danger", "Unsafe fallbacks", "Devices are on fallbacks that may not hold the limits.", (f) => f.onFallbacks && f.raised("unsafe-fallback")],
  ["danger", "Broker disconnected", "No reading arrives and no command is sent. Devices go to their fallbacks as commands expire.", (f) => f.cutOff],
  ["danger", "Commands undelivered", "The broker does not pass the commands on. Devices go to their fallbacks.", (f) => f.raised("commands-undelivered")],
  ["warning", "Limits at risk", "No setpoints hold the limits across the whole forecast.", (f) => f.decision?.status === "limits-violated"],
  ["warning", "Stale data", "Readings have stopped. Devices go to their fallbacks as commands expire.", (f) => f.stale || f.raised("stale-telemetry")],
  ["warning", "Commands expired", "No decision has followed the last one. Devices are on their fallbacks.", (f) => f.expired],
  ["warning", "On fallbacks", "Devices are held at their fallbacks, which curtails more than is needed.", (f) => f.onFallbacks],
  ["unknown", "No decision yet", "The twin is waiting for its first readings.", (f) => !f.decision],
  ["warning", "Shadow mode", "No command is sent. “With control” shows what the twin would achieve.", (f) => f.mode === "shadow"],
  ["warning", "Within limits, with alarms", "The limits are expected to hold.", (f) => f.alarms.some((alarm) => !alarm.acknowledged) || Boolean(f.problem)],
  ["safe", "Within limits", "The limits are expected to hold.", () => true],
];

/** @param feeder with its mode, decision and problem, and `stale`, `expired`, `cutOff` and `outside` where those are known */
export function judge(feeder) {
  const { decision } = feeder;
  const decided = decision?.alarms ?? [];
  const alarms = [...decided, ...(feeder.host_alarms ?? []).filter(({ kind }) => !decided.some((alarm) => alarm.kind === kind))];
  const raised = (kind) => alarms.some((alarm) => alarm.kind === kind);
  const facts = { ...feeder, alarms, raised, onFallbacks: decision?.status === "fallback" };
  const rank = RULES.findIndex((rule) => rule[3](facts));
  const [level, title, meaning] = RULES[rank];
  return { rank, level, title, meaning };
}

/** How far a voltage is beyond its limits; negative inside them. */
export const excess = (point, pu) => Math.max(pu - point.max_pu, point.min_pu - pu);

export const isOutside = (point, pu) => excess(point, pu) > 1e-4;
