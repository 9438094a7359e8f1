// Which part of the world the map shows, in Mercator's projection, and the gestures that move it.

const RADIANS = Math.PI / 180;
// The map's world is centred on the Pacific, and is cut in the Atlantic.
const WEST = -30;
const MAX_PIXELS_PER_DEGREE = 1500;
const KEY_STEP_PX = 80;

export const northing = (latitude) =>
  -Math.asinh(Math.tan(Math.max(-85, Math.min(85, latitude)) * RADIANS)) / RADIANS;
export const easting = (longitude) => (longitude < WEST ? longitude + 360 : longitude);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export class Viewport {
  width = 1;
  height = 1;
  // The centre in projected degrees, and pixels to a degree.
  x = 0;
  y = 0;
  scale = 1;
  #framed = null;

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.#framed) this.frame(...this.#framed);
  }

  /** Show all of `places`, and keep doing so through resizes until the reader moves the map. */
  frame(places, leastSpanDegrees = 0) {
    const extent = (values) => [Math.min(...values), Math.max(...values)];
    const [left, right] = extent(places.map((place) => easting(place.longitude)));
    const [top, bottom] = extent(places.map((place) => northing(place.latitude)));
    const span = (length) => Math.max(1.25 * length, leastSpanDegrees);
    this.x = (left + right) / 2;
    this.y = (top + bottom) / 2;
    this.scale = Math.min(this.width / span(right - left), this.height / span(bottom - top));
    this.#framed = [places, leastSpanDegrees];
  }

  pixel({ latitude, longitude }) {
    return [this.column(easting(longitude)), this.row(latitude)];
  }

  column(east) {
    return (east - this.x) * this.scale + this.width / 2;
  }

  row(latitude) {
    return (northing(latitude) - this.y) * this.scale + this.height / 2;
  }

  pan(right, down) {
    this.#framed = null;
    this.x = clamp(this.x - right / this.scale, WEST, WEST + 360);
    this.y = clamp(this.y - down / this.scale, northing(80), northing(-75));
  }

  zoom(factor, column = this.width / 2, row = this.height / 2) {
    const scale = clamp(this.scale * factor, this.width / 360, MAX_PIXELS_PER_DEGREE);
    const shift = 1 - scale / this.scale;
    this.scale = scale;
    this.pan((column - this.width / 2) * shift, (row - this.height / 2) * shift);
  }
}

/** Drag, pinch, wheel and keys. `onTap(column, row)` is for a press that did not move. */
export function steer(element, viewport, onMove, onTap) {
  const pointers = new Map();
  let travelled = 0;
  const place = (event) => [event.offsetX, event.offsetY];
  const apart = ([a, b], [c, d]) => Math.hypot(a - c, b - d);

  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, place(event));
  };
  element.onpointermove = (event) => {
    const [from, to] = [pointers.get(event.pointerId), place(event)];
    if (!from) return;
    const other = [...pointers.values()].find((each) => each !== from);
    if (other) viewport.zoom(apart(to, other) / (apart(from, other) || 1), ...other);
    else viewport.pan(to[0] - from[0], to[1] - from[1]);
    travelled += apart(from, to);
    pointers.set(event.pointerId, to);
    onMove();
  };
  element.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < 5) onTap(...place(event));
  };
  element.onpointercancel = (event) => pointers.delete(event.pointerId);
  element.onwheel = (event) => {
    event.preventDefault();
    viewport.zoom(2 ** (-clamp(event.deltaY, -120, 120) / 240), ...place(event));
    onMove();
  };
  element.onkeydown = (event) => {
    const move = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[
      event.key
    ];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (!(move || factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (move) viewport.pan(move[0] * KEY_STEP_PX, move[1] * KEY_STEP_PX);
    else viewport.zoom(factor);
    onMove();
  };
}
