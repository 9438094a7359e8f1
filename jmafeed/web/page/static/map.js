// The live map. The list beside it offers the same earthquakes to the keyboard and screen readers.

import { drawBasemap, loadShores } from "./basemap.js";
import { el, fill } from "./dom.js";
import { classOf, strength } from "./intensity.js";
import { drawLayers, layerKeys, loadLayers } from "./layers.js";
import { on } from "./live.js";
import { translated } from "./names.js";
import { depth, magnitude, originTime } from "./origin.js";
import { drawCross, drawEpicentres, drawStations, legend, radius } from "./symbols.js";
import { Viewport, steer } from "./viewport.js";
import { say, zone } from "./wording.js";

const JAPAN = [
  { latitude: 26, longitude: 125 },
  { latitude: 44.5, longitude: 145 },
];
const LEAST_SPAN_DEGREES = 2.5;
const REACH_PX = 8;

const isPlaced = (place) => place?.latitude != null && place.longitude != null;

export function liveMap(onChoose, signal) {
  const label = say(
    "Map of the listed earthquakes. Arrow keys move it; plus and minus zoom.",
    "一覧の地震の地図。矢印キーで移動、+ と - で拡大縮小。",
  );
  const canvas = el("canvas", { tabindex: 0, role: "application", "aria-label": label });
  const caption = el("p.caption");
  const viewport = new Viewport();
  const button = (text, title, act) =>
    el("button", { title, "aria-label": title, onclick: () => (act(), redraw()) }, text);
  const buttons = el(
    "div.buttons",
    button("+", say("Zoom in", "拡大"), () => viewport.zoom(2)),
    button("−", say("Zoom out", "縮小"), () => viewport.zoom(0.5)),
    button("⌂", say("All Japan", "日本全体"), () => viewport.frame(JAPAN)),
  );
  const sheet = el("div.sheet", canvas, caption, buttons);
  const keys = el("p.legend", legend());
  const element = el("section.panel.map", sheet, keys);
  let [earthquakes, stations, chosen, frameRequest] = [[], [], null, null];

  function draw() {
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const colours = {};
    const colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`));
    viewport.resize(sheet.clientWidth, sheet.clientHeight);
    canvas.width = viewport.width * devicePixelRatio;
    canvas.height = viewport.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    drawBasemap(pen, viewport, colour);
    drawLayers(pen, viewport);
    drawEpicentres(pen, viewport, colour, earthquakes);
    drawStations(pen, viewport, colour, stations, sheet);
    if (chosen) drawCross(pen, viewport, colour, chosen);
  }

  function redraw() {
    cancelAnimationFrame(frameRequest);
    frameRequest = requestAnimationFrame(() => signal.aborted || draw());
  }

  function nearest(column, row) {
    let [found, least] = [null, Infinity];
    for (const each of earthquakes) {
      const [x, y] = viewport.pixel(each);
      const distance = Math.hypot(x - column, y - row);
      if (distance < Math.max(radius(each), REACH_PX) && distance < least)
        [found, least] = [each, distance];
    }
    return found;
  }

  steer(canvas, viewport, redraw, (column, row) => {
    const found = nearest(column, row);
    if (found) onChoose(found.id);
  });
  canvas.onmousemove = (event) => {
    const row = nearest(event.offsetX, event.offsetY);
    canvas.classList.toggle("pointing", Boolean(row));
    canvas.title = row
      ? `${translated(row.region_name ?? "")} ${magnitude(row)} ${depth(row)}\n${originTime(row)} ${zone()}`
      : "";
  };

  const resizes = new ResizeObserver(redraw);
  resizes.observe(sheet);
  signal.addEventListener("abort", () => resizes.disconnect());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
  // Without shores the map still places earthquakes, and each reconnection tries again.
  const addGround = () => {
    loadShores().then(redraw, (error) => fill(caption, error.message));
    // Layers come from the database, whose absence the page reports elsewhere.
    loadLayers().then(
      () => (fill(keys, legend(), layerKeys()), redraw()),
      () => {},
    );
  };
  on("gap", addGround, signal);
  addGround();
  viewport.frame(JAPAN);

  return {
    element,
    showEarthquakes(rows) {
      earthquakes = rows.filter(isPlaced);
      redraw();
    },
    showChosen(earthquake, shaking, mustFrame) {
      chosen = isPlaced(earthquake) ? earthquake : null;
      stations = shaking?.rows.filter(isPlaced) ?? [];
      fill(caption, stations.length > 0 && shaking.caption);
      const places = [chosen, ...strongest(stations)].filter(Boolean);
      if (mustFrame && places.length) viewport.frame(places, leastSpan(places[0]));
      redraw();
    },
    showJapan() {
      viewport.frame(JAPAN);
      redraw();
    },
  };
}

/** Those within a few classes of the top, so that a great earthquake's map is not all of Japan. */
function strongest(stations) {
  const top = Math.max(...stations.map((row) => strength(classOf(row))));
  return stations.filter((row) => strength(classOf(row)) >= Math.min(top - 3, strength("5-")));
}

/** Far from Japan the shores are coarse, and a close view would show only sea. */
function leastSpan({ latitude, longitude }) {
  const near = latitude > 20 && latitude < 50 && longitude > 120 && longitude < 155;
  return near ? LEAST_SPAN_DEGREES : 60;
}
