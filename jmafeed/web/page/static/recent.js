// The newest earthquakes that pass the filters: read once, then kept current by the events.

import { parameter } from "./address.js";
import { strength } from "./intensity.js";
import { on } from "./live.js";
import { searchFilters } from "./search.js";
import { coalesced, read } from "./server.js";
import { DAY_MS } from "./wording.js";

function wantedFilters() {
  const days = Number(parameter("days"));
  const start = new Date(days > 0 ? Date.now() - days * DAY_MS : NaN);
  const search = searchFilters();
  return {
    ...search,
    starttime: search.starttime || start.toJSON(),
    minmagnitude: parameter("minmagnitude"),
    min_intensity: parameter("min-intensity"),
  };
}

/** As the daemon judges. The greatest earthquakes have no magnitude at first, and pass. */
function passes(row, { starttime, endtime, minmagnitude, min_intensity }) {
  const maybeGreat = row.magnitude_note === "over_8" || row.location_note === "not_yet_located";
  return (
    (!starttime || Date.parse(row.time) >= Date.parse(starttime)) &&
    (!endtime || Date.parse(row.time) <= Date.parse(endtime)) &&
    (!minmagnitude || maybeGreat || (row.magnitude ?? -Infinity) >= Number(minmagnitude)) &&
    (!min_intensity || strength(row.max_intensity) >= strength(min_intensity))
  );
}

/** `place` is what the daemon made of the words: a box, or a text and the names that it is in. */
function isIn({ latitude, longitude, region_name }, place) {
  if (!place) return true;
  if (!place.box)
    return place.names.includes(region_name) || region_name?.toLowerCase().includes(place.text);
  const [south, north, west, east] = place.box;
  return latitude >= south && latitude <= north && longitude >= west && longitude <= east;
}

/** Felt reports state the minute alone, but their EventIDs have seconds. */
const newestFirst = (a, b) =>
  Date.parse(b.time) - Date.parse(a.time) || b.jma_event_id - a.jma_event_id;

/** Calls `show({rows, cut, filtered, problem})` at each change. Returns how to read them anew. */
export function followRecent(show, signal) {
  let held = null;
  let meanwhile = null;
  let problem = null;

  function apply({ seq, type, data }) {
    if (seq <= held.seq) return;
    if (type === "earthquake.merged") held.byId.delete(data.merged_id);
    else if (type === "earthquake.cancelled") held.byId.delete(data.id);
    else if (isIn(data, held.place)) held.byId.set(data.id, data);
    else if (held.place.box) held.byId.delete(data.id);
    // An event has one of an earthquake's names, and only the daemon knows the others.
    else if (held.byId.has(data.id)) reload();
  }

  const publish = coalesced(() => {
    if (signal.aborted) return;
    const filters = wantedFilters();
    const all = [...(held?.byId.values() ?? [])];
    const passing = all.filter((row) => passes(row, filters));
    passing.sort(newestFirst);
    const rows = passing.slice(0, held?.limit);
    if (held) held.byId = new Map(rows.map((row) => [row.id, row]));
    const filtered = Object.values(filters).some(Boolean);
    show({ rows, cut: passing.length >= held?.limit, filtered, problem });
  }, 100);

  const reload = coalesced(async () => {
    meanwhile = [];
    try {
      const { earthquakes, ...answer } = await read("earthquakes", wantedFilters(), signal);
      held = { ...answer, byId: new Map(earthquakes.map((row) => [row.id, row])) };
      meanwhile.forEach(apply);
      problem = null;
    } catch (error) {
      problem = error.message;
      // What is held may be of another place, and would pass for the answer.
      if (held?.place || wantedFilters().place) held = null;
    }
    meanwhile = null;
    publish();
  });

  function onEvent(event) {
    if (event.type === "catalog.imported") reload();
    if (!event.type.startsWith("earthquake.")) return;
    meanwhile?.push(event);
    if (!held) return;
    apply(event);
    publish();
  }

  on("event", onEvent, signal);
  on("gap", reload, signal);
  // Time alone moves earthquakes out of the period, and a failed reading is worth another try.
  const timer = setInterval(() => (problem ? reload() : held && publish()), 30e3);
  signal.addEventListener("abort", () => clearInterval(timer));
  reload();
  return reload;
}
