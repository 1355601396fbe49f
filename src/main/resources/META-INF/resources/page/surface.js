// A canvas that stays sharp and repaints when its size or the theme changes, with a tip for what is under the pointer.
import { element } from "./dom.js";

const REACH_PX = 16;
const RING_PX = 10;

/** @param paint (context, width, height) => targets, each { x, y, tip() } */
export function surface(container, paint) {
  const canvas = container.querySelector("canvas");
  const tip = container.appendChild(element("div", "tip"));
  tip.hidden = true;
  let targets = [];
  let pointer = null;

  function showTip() {
    let nearest = null;
    let reach = REACH_PX;
    for (const target of pointer ? targets : []) {
      const apart = Math.hypot(target.x - pointer.x, target.y - pointer.y);
      if (apart <= reach) [nearest, reach] = [target, apart];
    }
    tip.hidden = nearest === null;
    if (nearest) {
      tip.textContent = nearest.tip();
      Charts.place(tip, nearest.x, nearest.y);
    }
  }

  function repaint() {
    const { clientWidth: width, clientHeight: height } = container;
    if (width === 0) return;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(context, { font: Charts.FONT, lineCap: "round", lineJoin: "round", textBaseline: "middle" });
    targets = paint(context, width, height);
    showTip();
  }

  canvas.addEventListener("pointermove", (event) => {
    pointer = { x: event.offsetX, y: event.offsetY };
    showTip();
  });
  canvas.addEventListener("pointerleave", () => {
    pointer = null;
    showTip();
  });
  new ResizeObserver(repaint).observe(container);
  Charts.SCHEME.addEventListener("change", repaint);
  return { canvas, repaint };
}

/** Text with a halo, so that it can be read over lines, and moved inwards if it would leave the canvas. */
export function label(context, text, x, y, hue = "ink") {
  const half = context.measureText(text).width / 2 + 2;
  const inside = Math.max(half, Math.min(x, context.canvas.clientWidth - half));
  context.textAlign = "center";
  context.lineWidth = 4;
  context.strokeStyle = Charts.colour("card", 0.9);
  context.strokeText(text, inside, y);
  context.fillStyle = Charts.colour(hue);
  context.fillText(text, inside, y);
}

/** Text on a plate, tied by a line to a ring at (x, y), and put wherever nearby it hides fewest of `others`. */
export function callout(context, text, { x, y }, hue, others) {
  const { clientWidth, clientHeight } = context.canvas;
  const [width, height] = [context.measureText(text).width + 12, 20];
  const places = [16, 36, 60].flatMap((gap) =>
    [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]].map(([dx, dy]) => ({
      left: Math.max(0, Math.min(clientWidth - width, x + dx * (gap + width / 2) - width / 2)),
      top: Math.max(0, Math.min(clientHeight - height, y + dy * (gap + height / 2) - height / 2)),
    })),
  );
  const covers = ({ left, top }, point, edge) =>
    point.x > left - edge && point.x < left + width + edge && point.y > top - edge && point.y < top + height + edge;
  const hidden = places.map((place) => (covers(place, { x, y }, RING_PX) ? Infinity : others.filter((other) => covers(place, other, 6)).length));
  const { left, top } = places[hidden.indexOf(Math.min(...hidden))];
  const tie = { x: Math.max(left, Math.min(left + width, x)), y: Math.max(top, Math.min(top + height, y)) };
  const angle = Math.atan2(tie.y - y, tie.x - x);
  context.beginPath();
  context.arc(x, y, RING_PX, angle, angle + 2 * Math.PI);
  context.lineTo(tie.x, tie.y);
  Object.assign(context, { strokeStyle: Charts.colour(hue), lineWidth: 1.3 });
  context.stroke();
  context.beginPath();
  context.roundRect(left, top, width, height, 4);
  context.fillStyle = Charts.colour(hue);
  context.fill();
  Object.assign(context, { fillStyle: Charts.colour("card"), textAlign: "left" });
  context.fillText(text, left + 6, top + height / 2 + 1);
}

/** The least and the greatest, without spreading thousands of arguments. */
export function extent(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}
