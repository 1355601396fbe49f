// A canvas that stays sharp and repaints when its size or the theme changes, with a tip for what is under the pointer.
import { element } from "./dom.js";

const REACH_PX = 16;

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

/** Text on a plate beside a point: to its right if there is room, else above or below. */
export function callout(context, text, x, y, hue) {
  const [width, height, gap] = [context.measureText(text).width + 12, 20, 13];
  const room = context.canvas.clientWidth;
  const beside = x + gap + width <= room;
  const left = beside ? x + gap : Math.max(0, Math.min(x - width / 2, room - width));
  const top = beside ? y - height / 2 : y > gap + height ? y - gap - height : y + gap;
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
