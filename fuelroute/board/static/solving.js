// The progress of "Plan the rest", and the button that stops it.

import { pause, post, Unreachable } from "./api.js";
import { one } from "./page.js";
import { runningSolve, send, setRunningSolve } from "./session.js";

const POLL_MS = 400;

export async function followSolve(solve_id) {
  const dialog = one("#solving");
  let action = "progress";
  const stop = (event) => {
    event.preventDefault();
    action = "stop";
  };
  one("button", dialog).onclick = stop;
  dialog.oncancel = stop;
  dialog.showModal();
  setRunningSolve(solve_id);
  for (let progress = { is_running: true }; progress.is_running; ) {
    progress = await post(action, { solve_id }).catch((error) => ({
      is_running: error instanceof Unreachable,
      said: "The connection is lost. The solver goes on, and this will catch up.",
    }));
    one("progress", dialog).value = progress.share ?? 0;
    const line = one("[role=status]", dialog);
    if (line.textContent !== progress.said) line.textContent = progress.said ?? "";
    if (progress.is_running) await pause(POLL_MS);
  }
  dialog.close();
  setRunningSolve(null);
  await send("proposal", { solve_id });
}

/** A solve outlasts a reload. */
export function start() {
  if (runningSolve()) followSolve(runningSolve());
}
