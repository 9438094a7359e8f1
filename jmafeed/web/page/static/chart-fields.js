// The fields of the chart form. Each is named as its flag of `jmafeed plot` is.

import { parameter } from "./address.js";
import { el, folding, labelled, menu } from "./dom.js";
import { language, say, toSecond, zone, zoned } from "./wording.js";

const described = (name, en, ja, type = "float", more = {}) => ({
  name,
  label: { en, ja },
  type,
  ...more,
});
const text = (name, en, ja, example) => described(name, en, ja, "str", { example });
const oneOf = (name, en, ja, choices) => described(name, en, ja, "str", { choices });

/** The filters, in groups of `[English, Japanese, fields]`. The first is always in sight. */
const filterGroups = (areas) => [
  [
    "Selection",
    "抽出条件",
    [
      described("starttime", "From", "開始", "time"),
      described("endtime", "Until", "終了", "time"),
      described("minmagnitude", "Least magnitude", "M 下限"),
      described("maxmagnitude", "Greatest magnitude", "M 上限"),
      described("mindepth", "Least depth (km)", "深さ下限（km）"),
      described("maxdepth", "Greatest depth (km)", "深さ上限（km）"),
      oneOf("area", "Named area", "地域", areas),
    ],
  ],
  [
    "Box, circle or polygon",
    "矩形・円・多角形",
    [
      described("minlatitude", "South (°)", "南端（度）"),
      described("maxlatitude", "North (°)", "北端（度）"),
      described("minlongitude", "West (°)", "西端（度）"),
      described("maxlongitude", "East (°)", "東端（度）"),
      described("latitude", "Centre latitude (°)", "中心の緯度"),
      described("longitude", "Centre longitude (°)", "中心の経度"),
      described("minradius", "Least radius (°)", "半径下限（度）"),
      described("maxradius", "Greatest radius (°)", "半径上限（度）"),
      text(
        "polygon",
        "Polygon (longitude,latitude …)",
        "多角形（経度,緯度 …）",
        "136,37 138,37 137,38",
      ),
    ],
  ],
  [
    "Felt",
    "有感",
    [
      oneOf("min-intensity", "Least intensity", "震度下限", [
        "1",
        "2",
        "3",
        "4",
        "5-",
        "5+",
        "6-",
        "6+",
        "7",
      ]),
      text("felt-at", "At these station codes", "観測点コード", "1720520,1738420"),
    ],
  ],
  [
    "Quality and source",
    "精度と出典",
    [
      described("max-error-km", "Greatest error (km)", "震央誤差上限（km）"),
      oneOf("event-kind", "Kind", "種別", [
        "earthquake",
        "eruption",
        "artificial",
        "low_frequency",
      ]),
      text("quality", "Quality", "精度", "reviewed,provisional,final"),
      text("flag", "JMA's flags", "震源決定フラグ", "K,k,A"),
      text("source", "Source", "出典", "telegram"),
      text("agency", "Agency", "機関", "JMA"),
      text("magnitudetype", "Magnitude type", "M の種類", "Mj"),
      text("eventid", "Earthquake id or EventID", "地震 ID または EventID"),
      described("updatedafter", "Revised since", "この時刻以降に改訂", "time"),
      described("as-of", "Catalog as known at", "この時点のカタログ", "time"),
      described("as-issued", "Telegrams issued by", "この時刻までの発表", "time"),
    ],
  ],
];

/** The groups of filters that a kind takes. A map of stations or of a forecast takes a place. */
export function groupsOf(kind, areas) {
  const groups = filterGroups(areas);
  if (kind.filtered) return groups;
  const area = groups[0][2].find(({ name }) => name === "area");
  return kind.map ? [["Area of the map", "地図の範囲", [area]], groups[1]] : [];
}

// A date, its time and its offset, whose + is a blank in an address that was typed.
const TIME = /^(\d{4}[-/]\d\d[-/]\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(Z|[-+ ]\d\d:\d\d)?)?$/;

/** In ISO form, in `zone` unless it states its own. What is no time is left for the daemon to judge. */
function withZone(written, zone) {
  const [, date, time = "00:00", offset] = written.trim().match(TIME) ?? [];
  if (!date) return written;
  const usual = zone === "JST" ? "+09:00" : "Z";
  return `${date.replaceAll("/", "-")}T${time}${offset?.replace(" ", "+") ?? usual}`;
}

/** In the reader's zone. With no offset, a time in the address is UTC, as it is everywhere else. */
function forTheReader(written) {
  const iso = withZone(written, "UTC");
  if (!TIME.test(iso) || Number.isNaN(Date.parse(iso))) return written;
  // Date.parse reads 30 February as a day of March.
  if (!new Date(iso.slice(0, 10)).toISOString().startsWith(iso.slice(0, 10))) return written;
  return toSecond(iso).replace(/:00$/, "");
}

function field({ name, label, type, choices, example }) {
  const value = parameter(name);
  const title = label[language()];
  const attributes = { name, "data-key": name };
  if (type === "bool") {
    const answers = [
      ["", "–"],
      ["true", say("Yes", "はい")],
    ];
    return labelled(title, menu(attributes, answers, value));
  }
  if (choices) {
    return labelled(
      title,
      menu(
        attributes,
        ["", ...choices].map((each) => [each, each || "–"]),
        value,
      ),
    );
  }
  if (type === "time") {
    const typed = { value: forTheReader(value), placeholder: "YYYY-MM-DD hh:mm" };
    return labelled(zoned(title), el("input.wide.time", { ...attributes, ...typed }));
  }
  if (type === "str")
    return labelled(title, el("input.wide", { ...attributes, value, placeholder: example }));
  const step = type === "int" ? 1 : "any";
  return labelled(title, el("input", { ...attributes, type: "number", step, value }));
}

export function group([english, japanese, fields], index) {
  const open = index === 0 || fields.some(({ name }) => parameter(name));
  // Keyed by `open`, so that an address which fills a closed group opens it.
  return folding(
    `${english} ${open}`,
    say(english, japanese),
    el("div.fields", fields.map(field)),
    open,
  );
}

// Options that only adjust the look, and would push the selection out of sight.
const ADJUSTS = /-(breaks|range)$|^symbol-|^layers$/;

/** The fields of a kind's own options. */
export function optionFields({ options }) {
  const adjusting = options.filter(({ name }) => ADJUSTS.test(name));
  const others = options.filter((option) => !adjusting.includes(option));
  const fields = el("div.fields", others.map(field));
  return adjusting.length ? [fields, group(["Appearance", "表示の調整", adjusting])] : fields;
}

/** The form's values, with times given the offset of the zone in which they were typed. */
export function valuesOf(form) {
  const value = (each) => (each.matches(".time") ? withZone(each.value, zone()) : each.value);
  return Object.fromEntries(
    [...form.querySelectorAll("[name]")].map((each) => [each.name, value(each)]),
  );
}
