// The fields that search by dates and by place, and the filters that they stand for.

import { changed, go, parameter } from "./address.js";
import { el, fill, labelled } from "./dom.js";
import { known, translated } from "./names.js";
import { say, zone, zoned } from "./wording.js";

export const SEARCH_PARAMETERS = ["from", "to", "place"];

/** Both days count whole, in the reader's zone. */
export function searchFilters() {
  const offset = zone() === "JST" ? "+09:00" : "Z";
  const at = (name, clock) => parameter(name) && `${parameter(name)}T${clock}${offset}`;
  return {
    starttime: at("from", "00:00:00"),
    endtime: at("to", "23:59:59.999"),
    place: parameter("place").trim(),
  };
}

export function searchForm() {
  const suggestions = el("datalist", { id: "places" });
  const hint = say("Noto, 能登, kanto", "能登、Noto、kanto");
  const inputs = {
    from: el("input", { type: "date", max: "9999-12-31" }),
    to: el("input", { type: "date", max: "9999-12-31" }),
    place: el("input", { type: "search", list: "places", maxlength: 100, placeholder: hint }),
  };

  function onsubmit(event) {
    event.preventDefault();
    const typed = Object.fromEntries(SEARCH_PARAMETERS.map((name) => [name, inputs[name].value]));
    // A period that ends now would contradict the dates.
    go(changed({ ...typed, earthquake: "", ...((typed.from || typed.to) && { days: "" }) }));
  }

  const element = el(
    "form.search",
    { role: "search", onsubmit },
    labelled(zoned(say("First day", "開始日")), inputs.from),
    labelled(say("Last day", "終了日"), inputs.to),
    el(
      "div",
      labelled(say("Place", "地名"), inputs.place),
      el("button", say("Search", "検索")),
      suggestions,
    ),
  );
  return {
    element,
    showAddress() {
      for (const name of SEARCH_PARAMETERS) inputs[name].value = parameter(name);
    },
    showSuggestions() {
      const places = [...known.areas, ...[...known.names.keys()].map(translated)];
      fill(
        suggestions,
        places.map((value) => el("option", { value })),
      );
    },
  };
}
