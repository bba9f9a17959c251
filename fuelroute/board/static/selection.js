// What is selected and what is pointed at, marked alike on the timeline, the map and the list.

import { all, itemOf, on, one } from "./page.js";
import { send, view } from "./session.js";

let isPanelAsked = false;

export function select(key) {
  if (key === view.selected) return;
  view.selected = key;
  markSelected();
  showPanel();
}

/** Keys that are held down select faster than the server answers, so only the last is asked for. */
async function showPanel() {
  if (isPanelAsked) return;
  isPanelAsked = true;
  const asked = view.selected;
  await send("panel");
  isPanelAsked = false;
  one("#panel").scrollTop = 0;
  if (view.selected !== asked) showPanel();
}

function mark(name, key) {
  for (const element of all(`.${name}`)) element.classList.remove(name);
  for (const element of key ? all(`[data-key="${CSS.escape(key)}"]`) : []) element.classList.add(name);
}

function markSelected() {
  const item = itemOf(view.selected);
  const lane = item?.closest("[data-truck]")?.dataset.truck;
  mark("selected", view.selected);
  for (const part of all("[data-truck]")) part.classList.toggle("chosen", part.dataset.truck === lane);
  one("#map").classList.toggle("has-choice", Boolean(lane && one("#map .chosen")));
  // The timeline and the list are one stop each for the Tab key, and arrows move within them.
  for (const region of all("#lanes, #order-list")) {
    const items = all(".item", region);
    const entry = items.includes(item) ? item : items.find((each) => !each.closest("[hidden]"));
    for (const each of items) {
      each.tabIndex = each === entry ? 0 : -1;
      each.setAttribute("aria-current", each === item);
    }
  }
  document.dispatchEvent(new Event("marked"));
}

export function start() {
  document.addEventListener("redrawn", markSelected);
  on("click", "[data-key]", (element) => {
    select(element.dataset.key || null);
    const item = element.matches(".item") ? element : itemOf(element.dataset.key);
    item?.scrollIntoView({ block: "nearest", inline: "nearest" });
    item?.focus({ preventScroll: true });
  });
  on("pointerover", "body", (_, { target }) => mark("pointed", target.closest("[data-key]")?.dataset.key));
}
