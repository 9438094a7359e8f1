// The page's state, all of which is in the URL's query.

import { el } from "./dom.js";

const EVERYWHERE = ["language", "time-zone"];

export const parameter = (name) => new URLSearchParams(location.search).get(name) ?? "";

/** The present address with some parameters changed. An empty value removes one. */
export function changed(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  return `?${query}`;
}

/** An address with these parameters alone, and the reader's language and time zone. */
export function fresh(parameters) {
  const own = [...new URLSearchParams(location.search).keys()];
  const dropped = own.filter((name) => !EVERYWHERE.includes(name)).map((name) => [name, ""]);
  return changed({ ...Object.fromEntries(dropped), ...parameters });
}

export function go(address) {
  if (address !== location.search) history.pushState(null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** A real link, which a plain click follows without a reload. */
export function link(address, attributes, ...children) {
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(address);
  };
  return el("a", { href: address, onclick, ...attributes }, children);
}
