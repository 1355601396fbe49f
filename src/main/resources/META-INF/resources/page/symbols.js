// The diagram's colour ramp and symbols.

/**
 * From the lower limit (0) to the upper (1). The middle is grey, so that colour draws the eye to what is near a limit.
 * Blue against orange survives every common colour blindness.
 */
const RAMP = [
  [0, [24, 92, 178]],
  [0.12, [96, 168, 220]],
  [0.3, [150, 174, 194]],
  [0.5, [168, 176, 186]],
  [0.74, [196, 188, 166]],
  [0.88, [242, 176, 56]],
  [1, [210, 80, 0]],
];

export const GRADIENT = `linear-gradient(to right, ${RAMP.map(([at, rgb]) => `rgb(${rgb}) ${100 * at}%`)})`;

export function voltageColour(point, pu) {
  const position = Math.max(0, Math.min(1, (pu - point.min_pu) / (point.max_pu - point.min_pu)));
  const above = Math.max(1, RAMP.findIndex(([at]) => at >= position));
  const [[from, low], [to, high]] = [RAMP[above - 1], RAMP[above]];
  return `rgb(${low.map((part, i) => Math.round(part + ((position - from) / (to - from)) * (high[i] - part)))})`;
}

function polygon(context, x, y, size, corners) {
  for (const [dx, dy] of corners) context.lineTo(x + size * dx, y + size * dy);
  context.closePath();
}

const CIRCLE = (context, x, y, size) => context.arc(x, y, size, 0, 2 * Math.PI);
const DIAMOND = (context, x, y, size) => polygon(context, x, y, 1.7 * size, [[0, -1], [1, 0], [0, 1], [-1, 0]]);
const TRIANGLE = (context, x, y, size) => polygon(context, x, y, 1.7 * size, [[0, -1], [1, 0.8], [-1, 0.8]]);
const SQUARE = (context, x, y, size) => context.rect(x - 1.2 * size, y - 1.2 * size, 2.4 * size, 2.4 * size);
const WEDGE = (context, x, y, size) => polygon(context, x, y, 1.7 * size, [[-1, -1], [1, 0], [-1, 1]]);
const PLATES = (context, x, y, size) => [1.4, 2.6].forEach((down) => context.rect(x - 1.4 * size, y + (down - 0.4) * size, 2.8 * size, 0.6 * size));
const BAR = (context, x, y, size) => context.rect(x + size, y - size, size, 2 * size);

export const SYMBOLS = {
  source: { name: "Source", shape: SQUARE, fill: "ink" },
  pv: { name: "Inverter", shape: CIRCLE, fill: "card" },
  curtailed: { name: "Curtailed", shape: CIRCLE, fill: "ink" },
  svc: { name: "SVC", shape: DIAMOND, fill: "green" },
  battery: { name: "Battery", shape: SQUARE, fill: "green" },
  ev: { name: "Charger", shape: BAR, fill: "blue" },
  regulator: { name: "Regulator", shape: WEDGE, fill: "amber" },
  capacitor: { name: "Capacitor", shape: PLATES, fill: "amber" },
  disobedient: { name: "Disobedient", shape: TRIANGLE, fill: "red" },
};

export function drawSymbols(context, { shape, fill }, places, size) {
  Object.assign(context, { fillStyle: Charts.colour(fill), strokeStyle: Charts.colour("ink"), lineWidth: Math.min(1.3, size / 3) });
  for (const { x, y } of places) {
    context.beginPath();
    shape(context, x, y, size);
    context.fill();
    context.stroke();
  }
}
