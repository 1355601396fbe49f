// A device's curve with its operating points, as SVG so that it prints sharp.

const [WIDTH, HEIGHT, LEFT, BOTTOM, EDGE] = [340, 172, 42, 22, 14];

function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Round values that span these, and the function from a value to its place between two pixels. */
function scale(values, from, to) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = (high - low || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const count = Math.max(1, Math.ceil(high / step - 1e-9) - first);
  const ticks = Array.from({ length: count + 1 }, (_, i) => (first + i) * step);
  const label = (value) => Charts.number(value, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  return { ticks, label, place: (value) => from + ((to - from) * (value - ticks[0])) / (count * step) };
}

/** `curve` and `points` are lists of [pu, value]; the curve is flat beyond its ends. */
export function curvePlot(curve, points, limits) {
  const all = [...curve, ...points];
  const x = scale([1, limits.max, ...all.map(([pu]) => pu)], LEFT, WIDTH - EDGE);
  const y = scale([0, ...all.map(([, value]) => value)], HEIGHT - BOTTOM, EDGE / 2);
  const line = curve.length > 0 ? [[x.ticks[0], curve[0][1]], ...curve, [x.ticks.at(-1), curve.at(-1)[1]]] : [];
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: "curve", role: "img", "aria-label": "The setting in force, with a dot for each interval of the day" },
    ...y.ticks.flatMap((value) => [
      svg("line", { x1: LEFT, x2: WIDTH - EDGE, y1: y.place(value), y2: y.place(value) }),
      svg("text", { x: LEFT - 6, y: y.place(value) + 4, "text-anchor": "end" }, y.label(value)),
    ]),
    ...x.ticks.map((pu) => svg("text", { x: x.place(pu), y: HEIGHT - 6, "text-anchor": "middle" }, x.label(pu))),
    svg("line", { class: "limit", x1: x.place(limits.max), x2: x.place(limits.max), y1: EDGE / 2, y2: HEIGHT - BOTTOM }),
    svg("polyline", { points: line.map(([pu, value]) => `${x.place(pu)},${y.place(value)}`).join(" ") }),
    ...points.map(([pu, value]) => svg("circle", { cx: x.place(pu), cy: y.place(value), r: 2.5 })),
  );
}
