// What stands around every view: its links, the clock, the switches and the credits.

import { changed, fresh, link } from "./address.js";
import { el, fill } from "./dom.js";
import { language, say, toSecond, zone } from "./wording.js";

export function showFrame(views, current) {
  document.documentElement.lang = language();
  document.title = `${say(...current.title)} · jmafeed`;
  const viewLink = (view) => {
    const attributes = {
      "aria-current": view === current && "page",
      "data-key": `${view.name} view`,
    };
    return link(fresh({ view: view.name }), attributes, say(...view.title));
  };
  fill(document.querySelector("#views"), views.map(viewLink));
  fill(
    document.querySelector("#switches"),
    choice("time-zone", say("Time zone", "時刻系"), { JST: "JST", UTC: "UTC" }, zone()),
    choice("language", say("Language", "言語"), { ja: "日本語", en: "English" }, language()),
  );
  fill(
    document.querySelector("footer"),
    say(
      "Earthquake data: Japan Meteorological Agency, processed by jmafeed. Not an official JMA service. Shorelines: GSHHG.",
      "地震データ：気象庁の情報を jmafeed が加工。気象庁の公式サービスではありません。海岸線：GSHHG。",
    ),
  );
  showClock();
}

function choice(name, label, texts, current) {
  const links = Object.entries(texts).map(([value, text]) =>
    link(
      changed({ [name]: value }),
      { "aria-current": value === current, "data-key": value },
      text,
    ),
  );
  return el("span.choice", { role: "group", "aria-label": label }, links);
}

export function showClock() {
  document.querySelector("#clock").textContent = `${toSecond(Date.now())} ${zone()}`;
}
