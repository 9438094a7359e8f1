// Staying in step with the daemon: its status by polling, and the catalog's events over SSE.

import { address, coalesced, read } from "./server.js";

const POLL_MS = 3000;
const PATIENCE_MS = 10000;

/** `status` is the last one had. `streaming` says that what the page shows is being kept current. */
export const live = { status: null, reachable: true, streaming: false, lostAt: null };

const listeners = new EventTarget();
const tell = (topic, detail) => listeners.dispatchEvent(new CustomEvent(topic, { detail }));
let stream = null;
let lastSeq = 0;

/**
 * Topics: "status"; "event", with its `seq`, `type` and `data`, less any lists;
 * "gap", after which all must be read again.
 */
export function on(topic, listener, signal) {
  listeners.addEventListener(topic, (event) => listener(event.detail), { signal });
}

function open(seq) {
  lastSeq = seq;
  stream = new EventSource(address("page/events", { after: String(seq) }));
  stream.onmessage = (message) => {
    const event = JSON.parse(message.data);
    if (event.seq <= lastSeq) return lose(); // the log was rewound
    lastSeq = event.seq;
    tell("event", event);
  };
  stream.onopen = () => {
    Object.assign(live, { streaming: true, lostAt: null });
    tell("gap");
    tell("status");
  };
  // Not left to reconnect by itself: the daemon may come back with another catalog.
  stream.onerror = lose;
}

function close() {
  stream?.close();
  stream = null;
  live.streaming = false;
}

function lose() {
  close();
  live.lostAt ??= new Date();
  tell("status");
}

const poll = coalesced(async () => {
  if (document.hidden) return;
  // A stream can die, or be held back by a proxy, without any error.
  if (stream && lastSeq < live.status.seq) lose();
  const seenBefore = stream ? lastSeq : 0;
  try {
    live.status = await read("status", {}, AbortSignal.timeout(PATIENCE_MS));
    live.reachable = true;
  } catch {
    live.reachable = false;
  }
  if (!live.reachable || live.status.seq === null) return lose();
  if (live.status.seq < seenBefore) lose(); // the log was rewound
  if (!stream && !document.hidden) open(live.status.seq);
  tell("status");
}, POLL_MS / 2);

export function connect() {
  // A browser has six connections to a host, so hidden tabs give theirs up.
  document.addEventListener("visibilitychange", () => (document.hidden ? close() : poll()));
  setInterval(poll, POLL_MS);
  poll();
}
