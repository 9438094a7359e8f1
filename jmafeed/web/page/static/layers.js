// The stored layers of the live map: prefectures, trenches, active faults and the operator's own.

import { el } from "./dom.js";
import { read } from "./server.js";
import { easting, northing } from "./viewport.js";
import { say } from "./wording.js";

// English and Japanese titles, and a colour that shows on both the light and the dark map.
const KNOWN = new Map([
  ["prefectures", ["Prefectures", "都道府県境", "#8a949e"]],
  ["trenches", ["Trenches", "海溝軸", "#7a6fd0"]],
  ["faults", ["Active faults", "活断層", "#b0703c"]],
]);
const OTHER_COLOUR = "#c2559a";
const POINT_PX = 3;

let layers = [];

export async function loadLayers() {
  layers = (await read("layers")).map(({ name, credit, licence, geometry }) => {
    const [lines, points] = geometry.geometries.map(({ coordinates }) => coordinates);
    const path = new Path2D();
    for (const line of lines) {
      let last = Infinity;
      for (const [longitude, latitude] of line) {
        const x = easting(longitude);
        path[Math.abs(x - last) > 180 ? "moveTo" : "lineTo"](x, northing(latitude));
        last = x;
      }
    }
    const [english, japanese, colour] = KNOWN.get(name) ?? [name, name, OTHER_COLOUR];
    const attribution = licence ? `${credit} (${licence})` : credit;
    return { english, japanese, colour, attribution, path, points };
  });
}

export function drawLayers(pen, viewport) {
  for (const { colour, path, points } of layers) {
    pen.save();
    pen.fillStyle = pen.strokeStyle = colour;
    for (const [longitude, latitude] of points) {
      const [x, y] = viewport.pixel({ latitude, longitude });
      pen.fillRect(x - POINT_PX / 2, y - POINT_PX / 2, POINT_PX, POINT_PX);
    }
    pen.translate(viewport.column(0), viewport.row(0));
    pen.scale(viewport.scale, viewport.scale);
    pen.lineWidth = 0.8 / viewport.scale;
    pen.stroke(path);
    pen.restore();
  }
}

/** A key for each layer, with the credit that its licence asks for. */
export function layerKeys() {
  return layers.map(({ english, japanese, colour, attribution }) => {
    const stroke = el("span", "━ ");
    stroke.style.color = colour;
    return el("span", stroke, `${say(english, japanese)}: ${attribution}`);
  });
}
