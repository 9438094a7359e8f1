// How a telegram's heading is written. A drill or a test says so before anything else.

import { el, tag } from "./dom.js";
import { placeName } from "./origin.js";
import { UNKNOWN, language, say, toSecond, zoned } from "./wording.js";

// Control/Status and Head/InfoType, as JMA writes them.
const LIVE = "通常";
const ISSUE = "発表";
const ENGLISH = new Map([
  ["訓練", "DRILL"],
  ["試験", "TEST"],
  ["訂正", "Correction"],
  ["取消", "Cancellation"],
  ["遅延", "Delayed"],
]);

// Our own English for the titles of the types that jmafeed reads.
const TITLES = new Map([
  ["VXSE43", "Early warning"],
  ["VXSE44", "Early warning (forecast)"],
  ["VXSE45", "Early warning (ground motion forecast)"],
  ["VXSE47", "Real-time intensity"],
  ["VXSE51", "Intensity flash"],
  ["VXSE52", "Hypocentre"],
  ["VXSE53", "Hypocentre and intensities"],
  ["VXSE61", "Revised hypocentre"],
  ["VXSE62", "Long-period ground motion"],
]);

const word = (japanese) => say(ENGLISH.get(japanese) ?? japanese, japanese);
const isExercise = ({ status }) => Boolean(status) && status !== LIVE;
export const telegramClass = (telegram) => (isExercise(telegram) ? "exercise" : null);

function type(telegram) {
  const { status, info_type, serial } = telegram;
  return [
    isExercise(telegram) && tag(word(status) + say(", not real", "（実際の地震ではない）"), "bad"),
    telegram.type ?? UNKNOWN,
    serial != null && ` #${serial}`,
    info_type && info_type !== ISSUE && [" ", tag(word(info_type), "warning")],
  ];
}

function title({ type, title: japanese }) {
  const english = language() === "en" && TITLES.get(type);
  return english ? el("span", { title: japanese }, english) : japanese && placeName(japanese);
}

export const telegramColumns = () => [
  [zoned(say("Issued", "発表時刻")), (row) => toSecond(row.issued_at)],
  [say("Type", "種別"), type],
  [say("Title", "標題"), title],
];

export const isAboutAnEarthquake = (telegram) =>
  telegram.outcome === "accepted" && !isExercise(telegram);
