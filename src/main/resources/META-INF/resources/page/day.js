// The last 24 hours: PV, voltage and reactive power.

const DAY_SECONDS = 86400;
let charts = null;
let span = [0, DAY_SECONDS];

function create(zone) {
  const chart = (id, options) => {
    const card = document.getElementById(id);
    const key = card.querySelector("header").appendChild(Charts.key(options.series));
    const holder = card.appendChild(document.createElement("div"));
    const plot = Charts.time(holder, { zone, height: 172, group: "day", xRange: () => span, ...options });
    plot.hooks.destroy.push(() => key.remove(), () => holder.remove());
    return plot;
  };
  return { zone, solar: chart("solar", Charts.solar()), voltage: chart("voltage", Charts.voltage(true)), reactive: chart("reactive", Charts.reactive()) };
}

/** Puts an empty sample wherever intervals are missing, so that no line is drawn across them. */
function withGaps(history, intervalSeconds) {
  return history.flatMap((sample, i) => {
    const follows = i === 0 || sample.start - history[i - 1].start <= intervalSeconds;
    return follows ? [sample] : [{ start: sample.start - intervalSeconds }, sample];
  });
}

export function showDay({ feeder, detail }) {
  if (charts?.zone !== feeder.timezone) {
    for (const name of ["solar", "voltage", "reactive"]) charts?.[name].destroy();
    charts = create(feeder.timezone);
  }
  const samples = withGaps(detail.history, detail.interval_seconds);
  const last = samples.at(-1)?.start ?? Date.now() / 1000;
  const first = Math.max(samples[0]?.start ?? last, last - DAY_SECONDS);
  span = [first, Math.max(last, first + DAY_SECONDS / 4)];
  const column = (value) => samples.map((sample) => (Number.isFinite(value(sample)) ? value(sample) : null));
  const times = column((sample) => sample.start);
  const voltages = ["uncontrolled_max_pu", "uncontrolled_min_pu", "max_pu", "min_pu"].map((name) => column((sample) => sample.voltage?.[name]));
  charts.solar.setData([times, column((sample) => sample.available_kw), column((sample) => sample.delivered_kw)]);
  charts.voltage.setData([times, ...voltages, column(() => feeder.voltage.max), column(() => feeder.voltage.min)]);
  charts.reactive.setData([times, column((sample) => sample.inverter_kvar), column((sample) => sample.svc_kvar)]);
}
