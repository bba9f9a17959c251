// Sends the work with each request, one request at a time, and takes the answers in.

import { pause, post, Refused, Unreachable } from "./api.js";
import { complain, itemOf, one, say } from "./page.js";
import { redraw } from "./redraw.js";
import { load, STORAGE_KEY, save } from "./store.js";

const UNDO_STEPS = 50;
const RETRY_MS = 1500;
const POLL_MS = 4000;
const UNREADABLE = 400;
// These write files, so they are not sent later unasked, when they may no longer be wanted.
const WRITES = ["add-order", "cancel-order", "record-delivery", "publish"];

const draft = load();
let queue = Promise.resolve();
let waiting = 0;
let stamp = null;

/** `isHeld` is set while something is carried, which a redraw for news would disturb. */
export const view = { selected: null, isHeld: false };

/** Resolves to the answer, or to null once the user has been told why there is none. */
export function send(action, body = {}) {
  if (WRITES.includes(action) && !one("#offline").hidden) {
    complain("There is no connection, so nothing was sent. Try again when it is back.");
    return Promise.resolve(null);
  }
  if (action === "edit") {
    draft.unsent.push(body);
    keep();
  }
  return enqueue(async () => {
    const before = draft.work;
    try {
      const answer = await ask(action, body);
      if (answer.history === "add" && !isSame(answer.work, before)) {
        draft.undo = [...draft.undo, before].slice(-UNDO_STEPS);
        draft.redo = [];
      }
      if (answer.history === "clear") Object.assign(draft, { undo: [], redo: [] });
      return answer;
    } finally {
      draft.unsent = draft.unsent.filter((edit) => edit !== body);
    }
  });
}

export const runningSolve = () => draft.solveId;

export function setRunningSolve(solveId) {
  draft.solveId = solveId;
  keep();
}

export const undo = () => step("undo", "redo", "Undone.");
export const redo = () => step("redo", "undo", "Redone.");

function step(from, to, done) {
  return enqueue(async () => {
    if (!draft[from].length) return say(`There is nothing to ${from}.`);
    const work = draft.work;
    const answer = await ask("look", { work: draft[from].pop() });
    draft[to].push(work);
    say(`${done} ${answer.standing}`);
  });
}

function enqueue(job) {
  setWaiting(1);
  const done = queue.then(job).catch(explain);
  queue = done.then(() => {
    keep();
    setWaiting(-1);
  });
  return done;
}

function setWaiting(change) {
  waiting += change;
  one("#board").setAttribute("aria-busy", waiting > 0);
}

async function ask(action, body) {
  for (;;) {
    const selected = view.selected;
    try {
      const answer = await post(action, { work: draft.work, selected, ...body });
      one("#offline").hidden = true;
      takeIn(answer, selected);
      return answer;
    } catch (error) {
      if (error instanceof Unreachable) one("#offline").hidden = false;
      if (!(error instanceof Unreachable) || WRITES.includes(action)) throw error;
      await pause(RETRY_MS);
    }
  }
}

function takeIn(answer, selectedWhenAsked) {
  draft.work = answer.work ?? draft.work;
  one("#unopened").hidden ||= Boolean(answer.work);
  stamp = answer.stamp ?? stamp;
  if ("selected" in answer && view.selected === selectedWhenAsked) view.selected = answer.selected;
  if (answer.history && !answer.fragments.dialog) one("#dialog").close();
  redraw(answer.fragments ?? {}, view.selected);
  if (answer.history) itemOf(view.selected)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (answer.said) say(answer.said, { isProblem: answer.is_problem });
}

function explain(error) {
  if (error instanceof Unreachable) {
    complain("The connection was lost. Send this again when it is back. It will not be done twice.");
  } else {
    complain(error.message);
    if (!(error instanceof Refused)) reportError(error);
  }
  return null;
}

function keep() {
  one("#unsaved").hidden = save(draft);
  one("#undo").setAttribute("aria-disabled", !draft.undo.length);
  one("#redo").setAttribute("aria-disabled", !draft.redo.length);
}

const isSame = (work, other) => JSON.stringify(work) === JSON.stringify(other);

async function open() {
  try {
    const { said, standing } = await ask("look", {});
    say(said || standing);
  } catch (error) {
    if (error.status !== UNREADABLE || !draft.work) {
      say("The day cannot be opened.", { isProblem: true });
      one("#unopened").hidden = false;
      one("#unopened p").textContent = error.message;
      one("#unopened button").hidden = !draft.work;
      return;
    }
    Object.assign(draft, { work: null, undo: [], redo: [] });
    await ask("look", {});
    complain("The draft in this browser could not be read, so the day is shown as published.");
  }
}

/** Redraws when a run, an input file or the clock has moved the day on. */
async function watch() {
  for (;;) {
    await pause(POLL_MS);
    if (waiting || document.hidden) continue;
    try {
      const news = await post("stamp");
      one("#offline").hidden = true;
      // What a form confirms must be what it was opened on.
      if (news.stamp === stamp || waiting || view.isHeld || one("dialog[open]")) continue;
      stamp = news.stamp;
      await send("look", { shows_places: Boolean(one("#places")) });
    } catch (error) {
      one("#offline").hidden = !(error instanceof Unreachable);
    }
  }
}

export function start() {
  const unsent = draft.unsent.splice(0);
  enqueue(open);
  for (const edit of unsent) send("edit", edit);
  watch();
  // Two tabs of one browser share one draft.
  addEventListener("storage", ({ key }) => {
    const { work, undo, redo } = load();
    if (key !== STORAGE_KEY || !work || waiting || isSame(work, draft.work)) return;
    Object.assign(draft, { work, undo, redo });
    send("look");
  });
}
