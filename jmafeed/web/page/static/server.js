// Asking the daemon. Addresses are relative, so the page works behind a proxy under any path.

import { say } from "./wording.js";

export function address(path, parameters = {}) {
  const given = Object.entries(parameters).filter(([, value]) => value);
  // Built from the origin, since fetch refuses a URL that inherits the reader's password.
  const url = new URL(path, location.origin + location.pathname);
  url.search = new URLSearchParams(given);
  return url;
}

/** The response, or an error whose message is fit to show. */
export async function ask(url, signal) {
  const response = await fetch(url, { signal }).catch((error) => {
    throw signal?.aborted
      ? error
      : new Error(say("No answer from the daemon.", "応答がありません。"));
  });
  if (response.ok) return response;
  const plain = response.headers.get("Content-Type")?.startsWith("text/plain");
  throw new Error(plain ? await response.text() : `HTTP ${response.status}`);
}

export async function read(path, parameters, signal) {
  return (await ask(address(`page/${path}`, parameters), signal)).json();
}

/** `work`, run one at a time. Calls made meanwhile add up to one more run, after a pause. */
export function coalesced(work, pauseMs = 250) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
        await new Promise((resolve) => setTimeout(resolve, pauseMs));
      }
    } finally {
      running = false;
    }
  };
}
