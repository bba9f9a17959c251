// Buttons and forms. Each names its request in `data-action`, and its details in `data-with`.

import { all, complain, on, one } from "./page.js";
import { redo, send, undo } from "./session.js";
import { followSolve } from "./solving.js";

const MOST_STRETCH = 6;
// A field named "amount/diesel" is sent among the amounts, by its product.
const AMOUNT = "amount/";

let stretch = 1;

async function act(control, fields = {}) {
  const { action, with: details = "{}" } = control.dataset;
  const answer = await send(action, { ...JSON.parse(details), ...fields });
  if (answer?.solve_id) await followSolve(answer.solve_id);
  if (answer && ["places", "add-order"].includes(action)) one("#places button")?.focus();
}

async function submit(form, event) {
  event.preventDefault();
  if (form.ariaBusy === "true") return;
  const filled = [...new FormData(form, event.submitter)].filter(([, value]) => value !== "");
  for (const input of all("input", form)) input.dataset.isSent = true;
  form.ariaBusy = "true";
  const isAmount = ([name]) => name.startsWith(AMOUNT);
  const amounts = filled.filter(isAmount).map(([name, value]) => [name.slice(AMOUNT.length), value]);
  await act(form, { ...Object.fromEntries(filled), amounts: Object.fromEntries(amounts) });
  form.ariaBusy = "false";
}

/** Stops on the timeline that match are lit, since the list has only those that need attention. */
function search() {
  const words = one("#search").value.trim().toLowerCase();
  const matches = (element) => element.dataset.words.toLowerCase().includes(words);
  for (const row of all("#order-list li")) row.hidden = !matches(row);
  for (const group of all("#order-list section")) group.hidden = !one("li:not([hidden])", group);
  const stops = all("#lanes [data-words]");
  for (const stop of stops) stop.classList.toggle("found", Boolean(words) && matches(stop));
  const count = all("#lanes .found").length;
  one("#matches").textContent = words ? `${count} on the timeline. Enter goes to the first match.` : "";
}

function stretchBy(factor) {
  const lanes = one("#lanes");
  const middle = (lanes.scrollLeft + lanes.clientWidth / 2) / lanes.scrollWidth;
  stretch = Math.min(Math.max(stretch * factor, 1), MOST_STRETCH);
  lanes.style.setProperty("--stretch", stretch);
  lanes.scrollLeft = middle * lanes.scrollWidth - lanes.clientWidth / 2;
}

function enlarge(pressed) {
  const large = pressed.ariaPressed === "true" ? "" : pressed.dataset.enlarges;
  one("#board").dataset.large = large;
  for (const button of all("[data-enlarges]")) button.ariaPressed = button.dataset.enlarges === large;
}

export function start() {
  on("click", "button[data-action]", (button) => {
    if (button.ariaDisabled === "true") complain(button.title);
    else act(button);
  });
  on("submit", "form[data-action]", submit);
  on("change", "select[data-submits]", (select) => select.form.requestSubmit());
  on("change", "select[data-action]", (select) => act(select, { what: select.value }));
  on("click", "[data-closes]", (button) => button.closest("dialog").close());
  on("click", "#undo", undo);
  on("click", "#redo", redo);
  on("click", "#show-help", () => one("#help").showModal());
  on("click", "[data-stretch]", (button) => stretchBy(Number(button.dataset.stretch)));
  on("click", "[data-enlarges]", enlarge);
  on("input", "#search", search);
  on("keydown", "#search", (_, event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    (one("#order-list li:not([hidden]) .item") ?? one("#lanes .found"))?.click();
  });
  document.addEventListener("redrawn", search);
}
