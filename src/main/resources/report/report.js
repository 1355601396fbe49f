// Draws the report's charts for the chosen policy. The tables are plain HTML and need no script.
"use strict";

(() => {
  const { zone, start, stepSeconds, limits, policies } = JSON.parse(document.getElementById("data").textContent);
  const baseline = policies.none;
  const times = Object.values(policies)[0].vMax.map((_, i) => start + i * stepSeconds);
  const level = (value) => times.map(() => value);

  function chart(id, options) {
    const card = document.getElementById(id);
    if (!card) return null;
    card.querySelector("header").append(Charts.key(options.series));
    return Charts.time(card.appendChild(document.createElement("div")), { zone, group: "report", ...options });
  }

  const voltage = chart("voltage", {
    height: 300,
    unit: "pu",
    decimals: 4,
    range: Charts.padded,
    series: [
      { label: baseline && "Without control", tip: "Highest without control", hue: "grey", width: 1 },
      { hue: "grey", width: 1 },
      { label: "Lowest to highest", tip: "Highest", hue: "blue", style: "area" },
      { tip: "Lowest", hue: "blue" },
      { label: "Limits", hue: "red", style: "dashed", width: 1.25 },
      { hue: "red", style: "dashed", width: 1.25 },
      { label: "Violation", hue: "red", style: "dots" },
    ],
    bands: [{ between: [2, 3], hue: "blue", opacity: 0.2 }],
  });
  const solar = chart("solar", {
    unit: "kW",
    decimals: 1,
    range: Charts.fromZero,
    series: [
      { label: "Available, but curtailed", tip: "Available", hue: "amber", style: "area", width: 1 },
      { label: "Delivered", tip: "Delivered", hue: "blue", style: "area", width: 1, fill: 0.25 },
    ],
    bands: [{ between: [0, 1], hue: "amber", opacity: 0.65 }],
  });
  const reactive = chart("reactive", {
    height: 180,
    unit: "kvar",
    decimals: 1,
    range: Charts.aroundZero,
    series: [
      { label: "Inverters", tip: "Inverters", hue: "grey", width: 1 },
      { label: "SVC output", tip: "SVC output", hue: "green", style: "area", fill: 0.3 },
    ],
  });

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
      plot?.setData([times, ...data]);
      if (min !== null) plot?.setScale("x", { min, max });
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
