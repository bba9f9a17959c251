// Requests to the server.

/** The server could not be reached, so the request may or may not have arrived. */
export class Unreachable extends Error {}

/** The server said no, in sentences that are fit to show. */
export class Refused extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

export async function post(action, body = {}) {
  let response;
  let text;
  try {
    response = await fetch(`../api/${action}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ day: document.body.dataset.day, ...body }),
    });
    text = await response.text();
  } catch {
    throw new Unreachable();
  }
  if (response.ok) return JSON.parse(text);
  // The board's own failures are plain text. Any other is a proxy's, which cannot reach it.
  const isOwn = response.headers.get("Content-Type")?.startsWith("text/plain") && response.status !== 502;
  if (response.status >= 500 && !isOwn) throw new Unreachable();
  throw new Refused(isOwn ? text : `The request was refused (${response.status}).`, response.status);
}

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
