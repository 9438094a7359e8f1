// The ground of the live map: land, sea and the graticule.

import { read } from "./server.js";
import { northing } from "./viewport.js";

const GRID_STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60];
const LEAST_GRID_PX = 90;
// A layer that is finer than this adds nothing but the seam around it.
const MAX_STEPS_PER_PX = 25;

let layers = null;

export async function loadShores() {
  layers ??= (await read("shores")).map(({ box: [south, north, west, east], steps, rings }) => {
    const land = new Path2D();
    for (const ring of rings) {
      let [x, y] = [0, 0];
      for (let index = 0; index < ring.length; index += 2) {
        x += ring[index];
        y += ring[index + 1];
        land[index ? "lineTo" : "moveTo"](x / steps, northing(y / steps));
      }
    }
    // A little inside the box, along whose edges the rings were cut.
    const area = new Path2D();
    const top = northing(north - 0.5);
    area.rect(west + 0.5, top, east - west - 1, northing(south + 0.5) - top);
    return { land, area, steps };
  });
}

export function drawBasemap(pen, viewport, colour) {
  pen.fillStyle = colour("sea");
  pen.fillRect(0, 0, viewport.width, viewport.height);
  for (const { land, area, steps } of layers ?? []) {
    if (steps > MAX_STEPS_PER_PX * viewport.scale) continue;
    pen.save();
    pen.translate(viewport.column(0), viewport.row(0));
    pen.scale(viewport.scale, viewport.scale);
    pen.clip(area);
    pen.fill(area);
    pen.fillStyle = colour("land");
    pen.fill(land, "evenodd");
    pen.strokeStyle = colour("shore");
    pen.lineWidth = 0.8 / viewport.scale;
    pen.stroke(land);
    pen.restore();
  }
  drawGraticule(pen, viewport, colour);
}

function drawGraticule(pen, viewport, colour) {
  const step = GRID_STEPS.find((each) => each * viewport.scale >= LEAST_GRID_PX) ?? 90;
  const label = (angle, signs) => `${Math.abs(angle).toFixed(+(step < 1))}°${signs[+(angle < 0)]}`;
  Object.assign(pen, { font: "11px sans-serif", textAlign: "left", textBaseline: "bottom" });
  for (let index = Math.ceil(-80 / step); index * step <= 330; index++) {
    const angle = index * step;
    const [column, row] = [viewport.column(angle), viewport.row(angle)];
    if (column > 0 && column < viewport.width) {
      pen.fillStyle = colour("grid");
      pen.fillRect(Math.round(column), 0, 1, viewport.height);
      pen.fillStyle = colour("faint");
      pen.fillText(label(angle > 180 ? angle - 360 : angle, "EW"), column + 4, viewport.height - 2);
    }
    if (angle <= 80 && row > 0 && row < viewport.height) {
      pen.fillStyle = colour("grid");
      pen.fillRect(0, Math.round(row), viewport.width, 1);
      pen.fillStyle = colour("faint");
      if (row < viewport.height - 16) pen.fillText(label(angle, "NS"), 4, row - 1);
    }
  }
}
