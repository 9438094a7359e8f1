// The live view: the list, the map, and the earthquake that is chosen or else the latest reported.

import { changed, go, parameter } from "./address.js";
import { earthquakeDetail } from "./detail.js";
import { el, fill, labelled, menu } from "./dom.js";
import { earthquakeList } from "./list.js";
import { live } from "./live.js";
import { liveMap } from "./map.js";
import { followNames } from "./names.js";
import { largest } from "./origin.js";
import { followRecent } from "./recent.js";
import { SEARCH_PARAMETERS, searchForm } from "./search.js";
import { DAY_MS, say } from "./wording.js";

export function showEarthquakes(main, signal) {
  const filters = el("div.filters");
  const search = searchForm();
  const list = earthquakeList();
  const map = liveMap((id) => go(changed({ earthquake: id })), signal);
  const detail = earthquakeDetail(onDetail, signal);
  const listPanel = el("section.panel.list", filters, search.element, list.elements);
  fill(main, listPanel, map.element, detail.element);
  let recent = null;
  let selectedId = null;
  let filtersShown = "";
  let chosen = "";
  let mustFrame = false;

  const reload = followRecent((latest) => {
    recent = latest;
    map.showEarthquakes(recent.rows);
    showSelection();
  }, signal);

  followNames(() => {
    search.showSuggestions();
    showSelection();
    detail.showAgain();
  }, signal);

  function showSelection() {
    if (recent) list.show(recent, selectedId);
    const followed = recent && toFollow(recent.rows);
    if (chosen) detail.follow(chosen);
    else if (followed) detail.follow(String(followed.id), followed.rule);
    else if (recent) detail.showInstead(!recent.filtered && !recent.problem && firstSteps());
  }

  function onDetail(earthquake, stations) {
    map.showChosen(earthquake, stations, mustFrame);
    mustFrame = false;
    if (selectedId === earthquake?.earthquake_id) return;
    selectedId = earthquake?.earthquake_id;
    if (recent) list.show(recent, selectedId);
  }

  function update() {
    const wanted = ["days", "minmagnitude", "min-intensity", ...SEARCH_PARAMETERS]
      .map(parameter)
      .join();
    if (wanted !== filtersShown) {
      if (filtersShown) reload();
      filtersShown = wanted;
      fill(filters, filterMenus());
      search.showAddress();
    }
    if (chosen !== parameter("earthquake")) {
      chosen = parameter("earthquake");
      mustFrame = Boolean(chosen);
      main.classList.toggle("chosen", Boolean(chosen));
      if (chosen) detail.element.scrollIntoView({ block: "start" });
      else map.showJapan();
    }
    showSelection();
    detail.showAgain();
  }

  update();
  return update;
}

/** The latest reported earthquake. The demo stays on its main shock, which has most to show. */
function toFollow(rows) {
  const reported = rows.filter((row) => row.jma_event_id);
  const today = reported.filter((row) => Date.now() - Date.parse(row.time) < DAY_MS);
  const mainShock = live.status?.demo && largest(today);
  if (mainShock) {
    const rule = say("Following the largest in 24 hours", "24時間で最大の地震を自動表示中");
    return { id: mainShock.id, rule };
  }
  const latest = reported[0] ?? rows[0];
  return latest && { id: latest.id, rule: say("Following the latest", "最新の地震を自動表示中") };
}

function filterMenus() {
  const filter = (name, label, choices) => {
    const replaced = name === "days" && { from: "", to: "" };
    const onchange = (event) => go(changed({ [name]: event.target.value, ...replaced }));
    const all = [["", say("Any", "すべて")], ...choices];
    return labelled(label, menu({ onchange, "data-key": name }, all, parameter(name)));
  };
  const atLeast = (values) => values.map((value) => [value, `≥ ${value}`]);
  return [
    filter("days", say("Period", "期間"), [
      ["1", say("24 hours", "24時間")],
      ["7", say("7 days", "7日間")],
      ["30", say("30 days", "30日間")],
      ["365", say("1 year", "1年間")],
    ]),
    filter("minmagnitude", say("Magnitude", "マグニチュード"), atLeast(["2", "3", "4", "5", "6"])),
    filter("min-intensity", say("Intensity", "最大震度"), atLeast(["1", "3", "4", "5-", "6-"])),
  ];
}

function firstSteps() {
  const step = (text, command) => el("li", text, el("pre", el("code", command)));
  return [
    el("h2", say("The catalog is empty", "カタログは空です")),
    el(
      "p",
      say(
        "Felt earthquakes appear here as their telegrams arrive. Until then:",
        "電文が届くと、有感地震がここに表示されます。それまでにできること：",
      ),
    ),
    el(
      "ul.steps",
      step(say("Check that a source is working.", "受信元の状態を確かめる。"), "jmafeed status"),
      step(
        say("Import telegrams or hypocentre files.", "電文や震源ファイルを取り込む。"),
        "jmafeed import PATH",
      ),
      step(
        say("Stop the daemon and try synthetic data.", "デーモンを止めて、架空のデータで試す。"),
        "jmafeed demo",
      ),
    ),
  ];
}
