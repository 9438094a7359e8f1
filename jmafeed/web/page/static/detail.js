// One earthquake: what is known of it now, and how that came to be known.

import { changed, fresh, link } from "./address.js";
import { areaSection } from "./areas.js";
import { el, fill, folding, table, tag } from "./dom.js";
import { badge } from "./intensity.js";
import { live, on } from "./live.js";
import { mechanismSection } from "./mechanism.js";
import { cautions, depth, magnitude, originTime, position, region } from "./origin.js";
import { outlookSection } from "./outlook.js";
import { coalesced, read } from "./server.js";
import { observedSection, realtimeSection, stationsToMap } from "./shaking.js";
import { telegramClass, telegramColumns } from "./telegram.js";
import { tsunamiNotice } from "./tsunami.js";
import { DAY_MS, ago, say, term, toSecond, zone, zoned } from "./wording.js";

/** `onShown(revision, stations)` tells what the map should mark. */
export function earthquakeDetail(onShown, signal) {
  const element = el("section.panel.detail", { "aria-label": say("Details", "詳細") });
  let wanted = null;
  // How the view came to this earthquake, unless the reader chose it.
  let rule = null;
  let known = null;
  let knownAs = null;
  // Which VXSE47 the map shows, if any, and whether its table lists every station.
  let realtime = {};

  const reload = coalesced(async () => {
    const eventid = wanted;
    if (!eventid) return;
    // Told what is held here, the server sends only the rest.
    const held = known;
    const parameters = { eventid, have: held?.have, serial: held?.serial };
    const answer = await read("earthquake", parameters, signal).catch((error) => error);
    if (eventid !== wanted || signal.aborted) return;
    if (answer instanceof Error) {
      const complaint = el("p.bad", answer.message);
      return knownAs === eventid ? show({}, complaint) : clear(heading(rule), complaint);
    }
    if (answer.id !== known?.id) {
      realtime = {};
      element.scrollTop = 0;
    }
    [known, knownAs] = [completed(held, answer), eventid];
    show();
  });

  function show(changes, complaint) {
    Object.assign(realtime, changes);
    const [{ state }] = known.revisions;
    const last = known.revisions.find((each) => each.state === "listed") ?? known.revisions[0];
    fill(
      element,
      heading(rule),
      complaint,
      state !== "listed" && withdrawal(state),
      el("div", { class: state === "listed" ? null : "withdrawn" }, summary(last, known)),
      known.tsunami.map(tsunamiNotice),
      known.areas.length + known.predicted.length > 0 && areaSection(known.areas, known.predicted),
      known.outlook.length > 0 && outlookSection(known.outlook),
      known.mechanisms.length > 0 && mechanismSection(known.mechanisms),
      known.intensities.length > 0 && observedSection(known.intensities),
      known.realtime.length > 0 && realtimeSection(known, realtime, show),
      historySections(known),
    );
    if (state === "listed") onShown(last, stationsToMap(known, realtime.report));
    else onShown(null, null);
  }

  function clear(...content) {
    known = knownAs = null;
    fill(element, content);
    onShown(null, null);
  }

  function onEvent({ type, data }) {
    const concerned = [data.id, data.merged_id, data.earthquake_id].includes(known?.id);
    if (!known || concerned || ["catalog.imported", "outlook.issued"].includes(type)) reload();
  }

  function onGap() {
    // The catalog may have been replaced meanwhile.
    if (known) known.have = null;
    reload();
  }

  on("event", onEvent, signal);
  on("gap", onGap, signal);
  on("status", () => element.querySelectorAll("time").forEach(showAge), signal);
  return {
    element,
    showAgain: () => knownAs && knownAs === wanted && show(),
    follow(eventid, by = null) {
      rule = by;
      if (eventid === wanted) return;
      wanted = eventid;
      reload();
    },
    showInstead(content) {
      wanted = null;
      clear(content);
    },
  };
}

function completed(held, { more_realtime, ...sections }) {
  const realtime = more_realtime ? held.realtime.concat(more_realtime) : sections.realtime;
  return { ...held, ...sections, realtime };
}

function showAge(element) {
  element.textContent = ago(element.dateTime, ["minute", 60]);
  return element;
}

function heading(rule) {
  if (rule) return el("p.note", rule);
  const back = live.status?.demo
    ? say("← Back to the main shock", "← 本震に戻る")
    : say("← Follow the latest", "← 最新の地震に戻る");
  return el("p.note", link(changed({ earthquake: "" }), { "data-key": "latest" }, back));
}

function withdrawal(state) {
  const reason =
    state === "cancelled"
      ? say(
          "Cancelled by JMA: this is not an earthquake.",
          "気象庁が取り消しました。地震ではありません。",
        )
      : say("No longer listed: a later bulletin lacks it.", "後のカタログには含まれていません。");
  return el("p.notice.bad", reason);
}

function summary(origin, known) {
  const fact = (name, value) => value && el("div", el("dt", name), el("dd", value));
  const datum =
    origin.latitude != null && origin.datum === "tokyo" && say(" (Tokyo datum)", "（日本測地系）");
  return [
    el(
      "div.headline",
      badge(origin.max_intensity),
      el(
        "div",
        el("h2", region(origin)),
        origin.time && [
          `${originTime(origin)} ${zone()} `,
          showAge(el("time.note", { datetime: origin.time })),
        ],
      ),
      el("strong", magnitude(origin)),
    ),
    el("p.cautions", cautions(origin)),
    el(
      "dl",
      fact(say("Epicentre", "震央"), [position(origin), datum]),
      fact(say("Depth", "深さ"), depth(origin)),
      fact(say("Quality", "精度"), term(origin.quality)),
      fact(say("Agency", "機関"), origin.agency !== "JMA" && origin.agency),
      fact("EventID", origin.jma_event_id),
    ),
    el("p.charts", chartLinks(origin, known)),
  ];
}

function chartLinks({ time, latitude, longitude, agency }, { id, intensities, realtime }) {
  const chart = (text, parameters) =>
    link(fresh({ view: "charts", ...parameters }), { "data-key": text }, text);
  const around = (days) => ({
    starttime: new Date(Date.parse(time) - days * DAY_MS).toISOString().slice(0, 19) + "Z",
    latitude: latitude.toFixed(2),
    longitude: longitude.toFixed(2),
    maxradius: "0.5",
    agency: agency === "JMA" ? "" : agency,
  });
  return [
    intensities.length > 0 &&
      chart(say("Intensity map", "震度分布図"), { chart: "intensity", earthquake: id }),
    realtime.length > 0 && chart("VXSE47", { chart: "realtime", earthquake: id }),
    latitude != null && [
      chart(say("Activity since", "その後の活動"), { chart: "overview", ...around(0) }),
      chart(say("With the year before", "1年前からの活動"), { chart: "overview", ...around(365) }),
    ],
  ];
}

function historySections({ origins, revisions, telegrams }) {
  const values = [
    ["M", magnitude, "number"],
    [say("Depth", "深さ"), depth, "number"],
    [say("Epicentre", "震央"), (row) => (row.location_note ? cautions(row)[0] : position(row))],
  ];
  const rest = [
    [say("Quality", "精度"), (row) => term(row.quality)],
    [zoned(say("Origin time", "発生時刻")), originTime],
  ];
  const source = (row) => [
    row.catalog === "JMA" ? row.source : `${row.catalog} ${row.source}`,
    row.preferred && [" ", tag(say("preferred", "採用"), "good")],
  ];
  const originColumns = [
    [say("From", "出典"), source],
    ...values,
    ...rest,
    [zoned(say("Issued", "発表時刻")), (row) => toSecond(row.issued_at)],
  ];
  const revision = (row) => [
    row.revision,
    row.state !== "listed" && [" ", tag(term(row.state), "bad")],
  ];
  const revisionColumns = [
    ["#", revision],
    [zoned(say("Known from", "反映時刻")), (row) => toSecond(row.known_from)],
    [say("Int.", "震度"), (row) => badge(row.max_intensity)],
    ...values,
    ...rest,
  ];
  const section = (key, title, columns, rows, open, rowClass) =>
    rows.length > 0 &&
    folding(key, `${title} (${rows.length})`, table(title, columns, rows, rowClass), open);
  return [
    section("origins", say("Origins", "震源要素"), originColumns, origins, true),
    section("revisions", say("Revisions", "改訂履歴"), revisionColumns, revisions, true),
    section(
      "telegrams",
      say("Telegrams", "電文"),
      telegramColumns(),
      telegrams,
      false,
      telegramClass,
    ),
  ];
}
