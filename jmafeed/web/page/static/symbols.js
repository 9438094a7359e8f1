// What the live map draws on its ground, and the legend that explains it.

import { el } from "./dom.js";
import { badge, classOf, strength, symbol } from "./intensity.js";
import { size } from "./origin.js";
import { say } from "./wording.js";

const DEPTH_BREAKS_KM = [30, 80, 150, 300];
const FRESH_MS = 3600e3;
// From this scale, stations are far enough apart to bear their class.
const NUMBERED_PIXELS_PER_DEGREE = 110;
const ROOM_PX = 24;

export function radius(row) {
  return 1.3 * 1.42 ** Math.max(0.5, Math.min(size(row) ?? 0, 8));
}

const depthColour = ({ depth_km }) =>
  depth_km == null ? "faint" : `depth-${DEPTH_BREAKS_KM.filter((km) => depth_km >= km).length}`;

/** The oldest first, so that the newest lie on top. */
export function drawEpicentres(pen, viewport, colour, rows) {
  for (const row of rows.toReversed()) {
    const early = row.quality === "early";
    const fresh = Date.now() - Date.parse(row.time) < FRESH_MS;
    pen.beginPath();
    pen.arc(...viewport.pixel(row), radius(row), 0, 2 * Math.PI);
    pen.fillStyle = colour(depthColour(row));
    pen.globalAlpha = early ? 0 : fresh ? 0.85 : 0.35;
    pen.fill();
    pen.globalAlpha = fresh ? 1 : 0.7;
    pen.strokeStyle = colour(fresh ? "ink" : depthColour(row));
    pen.lineWidth = fresh ? 1.5 : 0.8;
    pen.setLineDash(early ? [3, 3] : []);
    pen.stroke();
  }
  pen.globalAlpha = 1;
  pen.setLineDash([]);
}

/** From the strongest down, a station bears its class if there is room, and is a dot if not. */
export function drawStations(pen, viewport, colour, rows, holder) {
  const styles = new Map(
    [...new Set(rows.map(classOf))].map((each) => [each, styleOf(each, holder)]),
  );
  const [numbered, dots] = [[], []];
  for (const row of rows.toSorted((a, b) => strength(classOf(b)) - strength(classOf(a)))) {
    const [x, y] = viewport.pixel(row);
    if (x < 0 || y < 0 || x > viewport.width || y > viewport.height) continue;
    const clear = (other) => Math.max(Math.abs(other.x - x), Math.abs(other.y - y)) > ROOM_PX;
    const fits = viewport.scale >= NUMBERED_PIXELS_PER_DEGREE && numbered.every(clear);
    (fits ? numbered : dots).push({ x, y, intensity: classOf(row) });
  }
  Object.assign(pen, { font: "bold 11px sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { strokeStyle: colour("shore"), lineWidth: 0.6 });
  const square = ({ x, y, intensity }, side) => {
    pen.fillStyle = styles.get(intensity).background;
    pen.fillRect(x - side / 2, y - side / 2, side, side);
    pen.strokeRect(x - side / 2, y - side / 2, side, side);
  };
  for (const dot of dots.reverse()) square(dot, viewport.scale < 40 ? 4 : 6);
  for (const station of numbered) {
    square(station, 17);
    pen.fillStyle = styles.get(station.intensity).ink;
    pen.fillText(symbol(station.intensity), station.x, station.y + 1);
  }
}

/** A class's colours, as the style sheet gives them to a badge. */
function styleOf(intensity, holder) {
  const sample = holder.appendChild(badge(intensity));
  const { backgroundColor, color } = getComputedStyle(sample);
  sample.remove();
  return { background: backgroundColor, ink: color };
}

export function drawCross(pen, viewport, colour, place) {
  const [x, y] = viewport.pixel(place);
  const cross = new Path2D(`M${x - 8} ${y - 8}l16 16m0 -16l-16 16`);
  for (const [name, lineWidth] of [
    ["panel", 7],
    ["ink", 3.5],
  ]) {
    Object.assign(pen, { strokeStyle: colour(name), lineWidth, lineCap: "round" });
    pen.stroke(cross);
  }
  pen.lineCap = "butt";
}

export function legend() {
  const key = (kind, text, magnitude = 4) => {
    const dot = el("span", { class: `dot ${kind}` });
    dot.style.setProperty("--radius", `${radius({ magnitude })}px`);
    return el("span", dot, text);
  };
  const depths = [0, ...DEPTH_BREAKS_KM].map((km, index) =>
    key(`depth-${index}`, `${km}–${DEPTH_BREAKS_KM[index] ?? " km"}`),
  );
  return [
    el("span.keys", say("Depth", "深さ"), depths),
    el(
      "span.keys",
      [2, 4, 6].map((magnitude) => key("", `M${magnitude}`, magnitude)),
    ),
    el(
      "span.keys",
      key("fresh", say("Last hour", "1時間以内")),
      key("early", say("Early warning only", "緊急地震速報のみ")),
    ),
  ];
}
