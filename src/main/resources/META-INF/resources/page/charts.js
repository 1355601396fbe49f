// Time charts on uPlot, for the live page and the replay report. Not a module: the report holds it inline.
"use strict";

const Charts = (() => {
  const FONT = '12px system-ui, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
  const SCHEME = matchMedia("(prefers-color-scheme: dark)");

  /** One of the theme's colours, for a canvas. */
  function colour(name, opacity = 1) {
    const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
    const full = hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex;
    return full + Math.round(255 * opacity).toString(16).padStart(2, "0");
  }

  const formats = [];

  function number(value, decimals = 0) {
    if (!Number.isFinite(value)) return "–";
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" };
    return (formats[decimals] ??= new Intl.NumberFormat("en-GB", digits)).format(value);
  }

  /** A zone that this browser knows. Java writes UTC as "Z", and allows "UTC+10:00". */
  function knownZone(zone) {
    for (const candidate of [zone, zone.replace(/^(UTC|GMT|UT)(?=[+-])/, "")]) {
      try {
        return new Intl.DateTimeFormat("en-GB", { timeZone: candidate }).resolvedOptions().timeZone;
      } catch {
        continue;
      }
    }
    return "UTC";
  }

  /** Formats seconds since 1970 on the feeder's clock. */
  function clock(zone, parts = { weekday: "short", day: "numeric", month: "short", year: "numeric" }) {
    const format = new Intl.DateTimeFormat("en-GB", { timeZone: knownZone(zone), hour: "2-digit", minute: "2-digit", ...parts });
    return (seconds) => format.format(seconds * 1000);
  }

  /** The key above a chart. Series without a label are left out. */
  function key(series) {
    const list = document.createElement("div");
    list.className = "key";
    for (const { label, hue, style } of series.filter((one) => one.label)) {
      const item = list.appendChild(document.createElement("span"));
      const mark = item.appendChild(document.createElement("i"));
      mark.className = style ?? "";
      mark.style.color = `var(--${hue})`;
      item.append(label);
    }
    return list;
  }

  /** Samples with no neighbour, which a line would not show. */
  function lonePoints(plot, series) {
    const known = (i) => Number.isFinite(plot.data[series][i]);
    const lone = [...plot.data[series].keys()].filter((i) => known(i) && !known(i - 1) && !known(i + 1));
    return lone.length > 0 ? lone : null;
  }

  function drawn({ hue, style, width, fill }) {
    if (style === "dots") {
      const points = { show: true, size: 5, stroke: () => colour(hue), fill: () => colour(hue) };
      return { paths: () => null, points };
    }
    return {
      stroke: () => colour(hue),
      width: width ?? 1.5,
      dash: style === "dashed" ? [6, 4] : undefined,
      fill: fill ? () => colour(hue, fill) : undefined,
      points: { show: false, filter: lonePoints, size: 4, fill: () => colour(hue) },
    };
  }

  function axis(more) {
    const faint = { stroke: () => colour("grid"), width: 1 };
    return { stroke: () => colour("muted"), font: FONT, grid: faint, ticks: { ...faint, size: 4 }, ...more };
  }

  /** Labels with as many decimals as their step needs, and all alike. */
  function ticks(plot, values, index, space, step) {
    const decimals = String(Number(step.toPrecision(3))).split(".")[1]?.length ?? 0;
    return values.map((value) => number(value, decimals));
  }

  /** Puts a tip beside a point of its parent, on the side that has room. */
  function place(tip, left, top) {
    const parent = tip.parentElement;
    const x = left > parent.clientWidth / 2 ? left - tip.offsetWidth - 12 : left + 12;
    tip.style.left = `${Math.max(0, x)}px`;
    tip.style.top = `${Math.max(0, Math.min(top + 12, parent.clientHeight - tip.offsetHeight))}px`;
  }

  function tooltip({ series, zone, unit, decimals }) {
    const tip = Object.assign(document.createElement("div"), { className: "tip", hidden: true });
    const when = clock(zone);
    return (plot) => {
      const { idx, left, top } = plot.cursor;
      tip.hidden = idx === null || idx === undefined || !plot.over.matches(":hover");
      if (tip.hidden) return;
      const lines = series.map(({ tip: name }, i) => {
        const value = plot.data[i + 1][idx];
        return name && value !== null ? `\n${name}: ${number(value, decimals)} ${unit}` : "";
      });
      tip.textContent = when(plot.data[0][idx]) + lines.join("");
      plot.over.append(tip);
      place(tip, left, top);
    };
  }

  /**
   * Draws a chart that fills its container's width.
   * series: [{ label, tip, hue, style: "dashed" | "dots" | "area", width, fill }]
   * bands: [{ between: [upper, lower], hue, opacity }], by position in series
   */
  function time(container, options) {
    const { series, bands = [], zone, height = 220, range, group, xRange } = options;
    const timeZone = knownZone(zone);
    container.classList.add("chart");
    const plot = new uPlot(
      {
        width: container.clientWidth,
        height,
        padding: [8, 22, 0, 0],
        legend: { show: false },
        tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), timeZone),
        cursor: { y: false, points: { show: false }, sync: { key: group }, drag: { x: !xRange } },
        scales: { x: xRange ? { range: xRange } : {}, y: range ? { range } : {} },
        series: [{}, ...series.map(drawn)],
        bands: bands.map(({ between, hue, opacity }) => ({ series: between.map((i) => i + 1), fill: () => colour(hue, opacity) })),
        axes: [
          axis({
            space: 64,
            size: 44,
            values: [
              [3600 * 24 * 365, "{YYYY}", null, null, null, null, null, null, 1],
              [3600 * 24 * 28, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
              [3600 * 24, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
              [1, "{HH}:{mm}", "\n{D} {MMM}", null, "\n{D} {MMM}", null, null, null, 1],
            ],
          }),
          axis({ size: 54, space: height < 200 ? 20 : 30, values: ticks }),
        ],
        hooks: { setCursor: [tooltip(options)] },
      },
      [[], ...series.map(() => [])],
      container,
    );
    const resizing = new ResizeObserver(() => plot.setSize({ width: container.clientWidth, height }));
    const repaint = () => plot.redraw(false);
    resizing.observe(container);
    SCHEME.addEventListener("change", repaint);
    plot.hooks.destroy = [() => resizing.disconnect(), () => SCHEME.removeEventListener("change", repaint)];
    return plot;
  }

  // The three charts that both pages show.

  const voltage = (withUncontrolled) => ({
    unit: "pu",
    decimals: 4,
    range: (plot, low, high) => (low === null ? [0.9, 1.1] : [low - 0.006, high + 0.006]),
    series: [
      { label: withUncontrolled && "Without control", tip: "Highest without control", hue: "grey", width: 1 },
      { hue: "grey", width: 1 },
      { label: "Lowest to highest", tip: "Highest", hue: "blue", style: "area" },
      { tip: "Lowest", hue: "blue" },
      { label: "Limits", hue: "red", style: "dashed", width: 1.25 },
      { hue: "red", style: "dashed", width: 1.25 },
    ],
    bands: [{ between: [2, 3], hue: "blue", opacity: 0.2 }],
  });

  const solar = () => ({
    unit: "kW",
    decimals: 1,
    range: (plot, low, high) => [0, high > 0 ? high * 1.06 : 1],
    series: [
      { label: "Curtailed", tip: "Available", hue: "amber", style: "area", width: 1 },
      { label: "Delivered", tip: "Delivered", hue: "blue", style: "area", width: 1, fill: 0.25 },
    ],
    bands: [{ between: [0, 1], hue: "amber", opacity: 0.65 }],
  });

  const reactive = () => ({
    unit: "kvar",
    decimals: 1,
    range: (plot, low, high) => [Math.min(-1, 1.1 * low), Math.max(1, 1.1 * high)],
    series: [
      { label: "Inverters", tip: "Inverters", hue: "blue" },
      { label: "SVC output", tip: "SVC output", hue: "green", style: "area", fill: 0.3 },
    ],
  });

  return { FONT, SCHEME, colour, number, clock, key, place, time, voltage, solar, reactive };
})();
