// Draws the report's charts for the chosen policy. The tables are plain HTML and need no script.
"use strict";

(() => {
  const { zone, start, stepSeconds, limits, policies } = JSON.parse(document.getElementById("data").textContent);
  const baseline = policies.none;
  const times = Object.values(policies)[0].vMax.map((_, i) => start + i * stepSeconds);
  const level = (value) => times.map(() => value);

  function chart(id, options) {
    const card = document.getElementById(id);
    card.querySelector("header").append(Charts.key(options.series));
    return Charts.time(card.appendChild(document.createElement("div")), { zone, group: "report", ...options });
  }

  const envelope = Charts.voltage(Boolean(baseline));
  envelope.series.push({ label: "Violation", hue: "red", style: "dots" });
  const voltage = chart("voltage", { ...envelope, height: 300 });
  const solar = chart("solar", Charts.solar());
  const reactive = chart("reactive", { ...Charts.reactive(), height: 180 });

  /** A violation is marked at the voltage that is nearer to its limit. */
  function violations({ violated, vMin, vMax }) {
    const nearer = (i) => (vMax[i] - limits.maxPu > limits.minPu - vMin[i] ? vMax[i] : vMin[i]);
    return times.map((_, i) => (violated[i] ? (nearer(i) ?? limits.minPu) : null));
  }

  function choose(name) {
    const chosen = policies[name];
    const uncontrolled = baseline ? [baseline.vMax, baseline.vMin] : [level(null), level(null)];
    const columns = new Map([
      [voltage, [...uncontrolled, chosen.vMax, chosen.vMin, level(limits.maxPu), level(limits.minPu), violations(chosen)]],
      [solar, [chosen.availableKw, chosen.deliveredKw]],
      [reactive, [chosen.inverterKvar, chosen.svcKvar]],
    ]);
    const { min, max } = voltage.scales.x;
    for (const [plot, data] of columns) {
      plot.setData([times, ...data]);
      if (min !== null) plot.setScale("x", { min, max });
    }
    for (const button of document.querySelectorAll("nav button")) {
      button.setAttribute("aria-pressed", button.textContent === name);
    }
    for (const row of document.querySelectorAll("#policies tbody tr")) {
      row.classList.toggle("chosen", row.dataset.policy === name);
    }
  }

  for (const name of Object.keys(policies)) {
    const button = Object.assign(document.createElement("button"), { textContent: name, onclick: () => choose(name) });
    document.querySelector("nav .tabs").append(button);
  }
  choose(Object.keys(policies)[0]);
})();
