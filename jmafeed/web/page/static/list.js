// The list of earthquakes. It is one stop for Tab, and the arrow keys move within it.

import { changed, link } from "./address.js";
import { el, fill } from "./dom.js";
import { badge } from "./intensity.js";
import { cautions, depth, largest, magnitude, originTime, region } from "./origin.js";
import { count, say, toMinute, zone } from "./wording.js";

const PAGE = 100;

export function earthquakeList() {
  const summary = el("p.note.summary");
  const items = el("ol", { onkeydown: moveFocus, "aria-label": say("Earthquakes", "地震") });
  const more = el("button", { hidden: true, onclick: extend }, say("Show more", "さらに表示"));
  let length = PAGE;
  let last;

  function extend() {
    length += PAGE;
    show(...last);
    items.children[length - PAGE]?.firstChild.focus();
  }

  function show(recent, selectedId) {
    last = [recent, selectedId];
    const rows = recent.rows.slice(0, length);
    const stop = rows.find(({ id }) => id === selectedId) ?? rows[0];
    fill(summary, summarise(recent));
    fill(
      items,
      rows.map((row) => item(row, row.id === selectedId, row === stop)),
    );
    more.hidden = recent.rows.length <= length;
  }

  return { elements: [summary, el("div.rows", items, more)], show };
}

function item(row, selected, isStop) {
  const attributes = { "aria-current": selected, tabindex: isStop ? 0 : -1, "data-key": row.id };
  const shown = link(
    changed({ earthquake: row.id }),
    attributes,
    badge(row.max_intensity),
    el("span.where", region(row)),
    el("span.size", magnitude(row)),
    el("span.note", originTime(row)),
    el("span.note.deep", depth(row)),
    el("span.cautions", cautions(row)),
  );
  return el("li", { class: row.quality === "early" ? "unconfirmed" : null }, shown);
}

function summarise({ rows, cut, filtered, problem }) {
  if (problem) return el("span.bad", problem);
  if (!rows.length)
    return filtered && say("No earthquake passes these filters.", "該当する地震はありません。");
  const top = largest(rows);
  const number = count(rows.length);
  const since = `${toMinute(rows.at(-1).time)} ${zone()}`;
  return [
    cut ? say(`Newest ${number}`, `最新 ${number} 件`) : say(number, `${number} 件`),
    say(` since ${since}`, `（${since} 以降）`),
    top && [
      say(" · largest ", " 最大 "),
      link(changed({ earthquake: top.id }), { "data-key": "largest" }, magnitude(top)),
    ],
  ];
}

function moveFocus(event) {
  const here = event.target.closest("li");
  const next = {
    ArrowDown: here?.nextElementSibling,
    ArrowUp: here?.previousElementSibling,
    Home: event.currentTarget.firstElementChild,
    End: event.currentTarget.lastElementChild,
  }[event.key];
  if (!next) return;
  event.preventDefault();
  next.firstChild.focus();
}
