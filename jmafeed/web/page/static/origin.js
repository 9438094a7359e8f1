// How an origin's values are written. What is unknown or assumed never looks like a measurement.

import { el, tag } from "./dom.js";
import { translated } from "./names.js";
import { UNKNOWN, fixed, say, term, toMinute, toSecond } from "./wording.js";

/** Felt reports and their reviews state the minute alone. */
export function originTime({ time, quality }) {
  return ["rapid", "reviewed"].includes(quality) ? toMinute(time) : toSecond(time);
}

export function magnitude({ magnitude, magnitude_note }) {
  if (magnitude_note === "over_8") return say("M>8", "M8超");
  return magnitude == null ? `M ${UNKNOWN}` : `M${fixed(magnitude, 1)}`;
}

/** The magnitude by which to rank or draw it, or null. */
export const size = ({ magnitude, magnitude_note }) => (magnitude_note === "over_8" ? 8 : magnitude);

/** The first of those with the greatest magnitude, or null if none has a magnitude. */
export function largest(rows) {
  const sized = rows.filter((row) => size(row) != null);
  return sized.reduce((best, row) => (size(row) > size(best) ? row : best), sized[0] ?? null);
}

export function depth({ depth_km, depth_note }) {
  if (depth_note === "very_shallow") return say("very shallow", "ごく浅い");
  if (depth_note === "700_km_or_more") return "≥ 700 km";
  return depth_km == null ? UNKNOWN : `${fixed(depth_km, 0)} km`;
}

export function position({ latitude, longitude, quality }) {
  if (latitude == null) return UNKNOWN;
  const digits = ["early", "rapid"].includes(quality) ? 1 : 2;
  const angle = (value, signs) => `${Math.abs(value).toFixed(digits)}°${signs[+(value < 0)]}`;
  return `${angle(latitude, "NS")} ${angle(longitude, "EW")}`;
}

/** Marked as Japanese where it is, so that the browser picks Japanese glyphs and voices. */
export function placeName(name) {
  const shown = translated(name);
  return el("span", { lang: /[^\0-~]/.test(shown) && "ja", title: shown !== name && name }, shown);
}

export function region({ region_name, latitude, ...origin }) {
  if (region_name) return placeName(region_name);
  return latitude == null ? say("Region unknown", "震央不明") : position({ latitude, ...origin });
}

/** Whatever makes it less than a located, confirmed earthquake. */
export function cautions({ quality, kind, location_note }) {
  const unlocated = {
    placeholder: say("Placeholder, not a hypocentre", "仮定震源要素（震源ではない）"),
    not_yet_located: say("Not yet located", "震源調査中"),
  };
  return [
    location_note && tag(unlocated[location_note] ?? say("Not located", "震源不明"), "warning"),
    quality === "early" && tag(say("Early warning only", "緊急地震速報のみ"), "warning"),
    kind && kind !== "earthquake" && tag(term(kind), "warning"),
  ];
}
