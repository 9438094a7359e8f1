// An earthquake's focal mechanisms: a beachball, the nodal planes and the P and T axes.

import { el, folding, table, tag } from "./dom.js";
import { fixed, say } from "./wording.js";

const SIZE_PX = 112;
const DRAWN_PX = 3 * SIZE_PX; // scaled down by the browser, which smooths the edges
const RADIANS = Math.PI / 180;
// The same in a dark theme, where swapping them would read as the opposite mechanism.
const [COMPRESSION, DILATATION] = ["#35506b", "#fff"];

/** `rows` are those of the `mechanisms` view, the preferred one first. */
export function mechanismSection(rows) {
  const note = say(
    "Lower hemisphere, equal area, north up. Compression is shaded. Either plane may be the fault.",
    "下半球等積投影、上が北。色付きが押しの領域。どちらの節面が断層面かは示していません。",
  );
  const solutions = rows.map((row) => solution(row, rows.length > 1));
  const title = say("Focal mechanism", "発震機構");
  return folding("mechanisms", title, [solutions, el("p.note", note)], true);
}

function solution(row, isOneOfMany) {
  const methods = {
    first_motion: say("first motions", "初動解"),
    moment_tensor: say("moment tensor", "モーメントテンソル解"),
  };
  const size = row.moment_magnitude != null && `Mw ${fixed(row.moment_magnitude, 1)}`;
  const title = [row.agency, methods[row.method], size].filter(Boolean).join(" · ");
  const angles = (name, headings, rows) => {
    const angle = (heading, at) => [heading, (each) => `${fixed(each[at + 1], 0)}°`, "number"];
    return table(`${title} ${name}`, [[name, ([label]) => label], ...headings.map(angle)], rows);
  };
  const planes = angles(
    say("Plane", "節面"),
    [say("Strike", "走向"), say("Dip", "傾斜"), say("Rake", "すべり角")],
    [
      ["1", row.strike, row.dip, row.rake],
      ["2", row.auxiliary_strike, row.auxiliary_dip, row.auxiliary_rake],
    ],
  );
  const axes = angles(
    say("Axis", "軸"),
    [say("Azimuth", "方位"), say("Plunge", "傾斜角")],
    [
      ["P", row.p_azimuth, row.p_plunge],
      ["T", row.t_azimuth, row.t_plunge],
    ],
  );
  const preferred = isOneOfMany && row.preferred && [" ", tag(say("preferred", "採用"), "good")];
  return [el("p", title, preferred), el("div.mechanism", beachball(row), el("div", planes, axes))];
}

/** A unit vector: north, east and down. */
function direction(azimuth, plunge) {
  const [around, down] = [azimuth * RADIANS, plunge * RADIANS];
  return [Math.cos(around) * Math.cos(down), Math.sin(around) * Math.cos(down), Math.sin(down)];
}

/** A ray leaves in compression where it is nearer to the T axis than to the P axis. */
function beachball(row) {
  const label = say("Beachball", "震源球");
  const canvas = el("canvas", {
    width: DRAWN_PX,
    height: DRAWN_PX,
    role: "img",
    "aria-label": label,
  });
  const pen = canvas.getContext("2d");
  const radius = DRAWN_PX / 2;
  const [p, t] = [direction(row.p_azimuth, row.p_plunge), direction(row.t_azimuth, row.t_plunge)];

  function isCompression(x, y) {
    const [north, east] = [1 - (y + 0.5) / radius, (x + 0.5) / radius - 1];
    const squared = Math.min(1, north ** 2 + east ** 2);
    const spread = Math.sqrt(2 - squared);
    const along = (axis) => (axis[0] * north + axis[1] * east) * spread + axis[2] * (1 - squared);
    return Math.abs(along(t)) > Math.abs(along(p));
  }

  pen.fillStyle = DILATATION;
  pen.fillRect(0, 0, DRAWN_PX, DRAWN_PX);
  pen.fillStyle = COMPRESSION;
  for (let y = 0; y < DRAWN_PX; y++) {
    for (let x = 0; x < DRAWN_PX; x++) {
      const start = x;
      while (x < DRAWN_PX && isCompression(x, y)) x++;
      if (x > start) pen.fillRect(start, y, x - start, 1);
    }
  }

  Object.assign(pen, { font: "bold 40px sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const [letter, [north, east, down], colour] of [
    ["P", p, COMPRESSION],
    ["T", t, DILATATION],
  ]) {
    // The letter of a level axis is drawn inside the rim.
    const reach = radius * Math.min(1 / Math.sqrt(1 + down), 0.85 / Math.hypot(north, east));
    pen.fillStyle = colour;
    pen.fillText(letter, radius + reach * east, radius - reach * north);
  }
  return canvas;
}
