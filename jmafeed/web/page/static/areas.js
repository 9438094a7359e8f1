// One earthquake's areas: the shaking that an early warning predicted, against what was observed.

import { el, folding, table, tag } from "./dom.js";
import { badge, classOf, strength } from "./intensity.js";
import { placeName } from "./origin.js";
import { UNKNOWN, count, say, timeOfDay, zone } from "./wording.js";

// As many as are read at a glance. The rest are a click away.
const STRONGEST = 6;

/** `observed` are rows of `area_intensities`, and `predicted` those of one early warning. */
export function areaSection(observed, predicted) {
  const areas = new Map(observed.map((row) => [row.code, { name: row.name, observed: row }]));
  for (const row of predicted) {
    areas.set(row.area_code, { name: row.area_name, ...areas.get(row.area_code), predicted: row });
  }
  const rows = [...areas.values()].sort((a, b) => rank(b) - rank(a));
  const columns = [
    [say("Area", "地域"), (row) => placeName(row.name), "wraps"],
    predicted.length > 0 && [say("Predicted", "予測"), prediction],
    observed.length > 0 && [say("Observed", "観測"), observation],
  ].filter(Boolean);
  const title = say("Shaking by area", "地域別の震度");
  const isFlash = observed[0]?.type === "VXSE51";
  const rest = rows.slice(STRONGEST);
  const more = say(`${count(rest.length)} more`, `ほか ${count(rest.length)} 地域`);
  const content = [
    predicted[0]?.cancelled &&
      el("p.notice.bad", say("JMA cancelled this prediction.", "この予測は取り消されました。")),
    el("p.note", predicted.length > 0 && predictionNote(predicted[0]), isFlash && flashNote()),
    table(title, columns, rows.slice(0, STRONGEST)),
    rest.length > 0 && folding("more areas", more, table(more, columns, rest)),
  ];
  const open = isFlash || predicted.length > 0;
  // The key differs, so that a section which was shut opens when it gains a prediction.
  return folding(`areas ${open}`, `${title} (${count(rows.length)})`, content, open);
}

/** By the stronger of the two, so that a miss either way is near the top. */
function rank({ observed, predicted }) {
  const seen = strength(observed && classOf(observed));
  const expected = strength(predicted?.intensity_to ?? predicted?.intensity_from);
  return 100 * Math.max(seen, expected) + seen;
}

const observation = ({ observed }) => (observed ? badge(classOf(observed)) : UNKNOWN);

function prediction({ predicted }) {
  if (!predicted) return UNKNOWN;
  const { intensity_from: from, intensity_to: to, or_more, warning } = predicted;
  return [
    badge(from),
    to && to !== from && [say(" to ", "〜"), badge(to)],
    or_more && say(" or more", " 程度以上"),
    warning && [" ", tag(say("warning", "警報"), "bad")],
  ];
}

function predictionNote({ type, serial, issued_at, in_force, cancelled }) {
  const report = `${type} #${serial ?? UNKNOWN}`;
  const time = `${timeOfDay(issued_at)} ${zone()}`;
  return [
    say(`Predicted by ${report} at ${time}. `, `予測は ${report}（${time}）による。`),
    !in_force &&
      !cancelled &&
      say("Later reports name no area. ", "その後の報には対象地域がありません。"),
  ];
}

const flashNote = () =>
  say(
    "Observations are from a flash (VXSE51), which lists intensity 3 and above.",
    "観測は震度速報（VXSE51、震度3以上）による。",
  );
