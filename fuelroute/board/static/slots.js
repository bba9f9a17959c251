// The places where an item may be put down, and the marks that show them.

import { all, kindOf, one } from "./page.js";
import { send, view } from "./session.js";

const NEW_TRIP_GAP_PX = 14;

export const canMove = (item) => !item.closest(".has-left") && "name" in item.dataset;

/** One item on its way. A slot has its `lane`, its `x` in that lane's track, and its `words`. */
export class Carry {
  constructor(item) {
    this.item = item;
    this.slot = null;
    this.rows = all("#lanes .lane[data-truck]:not(.out)")
      .map((lane) => slotsIn(lane, item))
      .filter((slots) => slots.length);
    const isOnPlan = ["stop", "trip"].includes(kindOf(item));
    this.offPlan = isOnPlan ? { to: null, words: "Off the plan", mark: one("#orders") } : null;
    this.#show(true);
  }

  aim(slot) {
    this.slot?.mark.classList.remove("aimed");
    this.slot = slot;
    slot?.mark.classList.add("aimed");
  }

  drop() {
    this.cancel();
    if (!this.slot) return;
    const what = this.item.dataset.key;
    view.selected = what;
    send("edit", { what, change: "move", to: this.slot.to, side: this.slot.side });
  }

  cancel() {
    this.slot?.mark.classList.remove("aimed");
    for (const mark of all(".slot")) mark.remove();
    this.#show(false);
  }

  #show(isCarried) {
    view.isHeld = isCarried;
    document.body.classList.toggle("carrying", isCarried);
    this.item.classList.toggle("carried", isCarried);
    one("#orders").classList.toggle("takes", isCarried && Boolean(this.offPlan));
  }
}

function slotsIn(lane, item) {
  const [head, track] = [one(".item", lane), one(".track", lane)];
  const origin = track.getBoundingClientRect().left;
  const edge = (element, side) => element.getBoundingClientRect()[side] - origin;
  const slots = [];
  const add = (target, side, x, kind, words) => {
    const mark = track.appendChild(document.createElement("i"));
    mark.className = `slot ${kind}`;
    mark.style.left = `${x}px`;
    slots.push({ lane, to: target.dataset.key, side, x, words, mark });
  };
  if (kindOf(item) === "shift") {
    if (head !== item) add(head, "after", 0, "whole", `Swap with ${head.dataset.name}`);
    return slots;
  }
  const isTrip = kindOf(item) === "trip";
  const opening = isTrip ? "Before" : "A new trip before";
  for (const trip of all(".run:not(.has-left)", lane)) {
    const load = one(".load", trip);
    const name = load.dataset.name;
    if (load !== item) add(load, "before", edge(load, "left"), "new", `${opening} ${name}`);
    const stops = isTrip ? [] : all(".call", trip).filter((stop) => stop !== item);
    for (const stop of stops) {
      add(stop, "before", edge(stop, "left") - 3, "within", `${name}, before ${stop.dataset.name}`);
    }
    const last = stops.at(-1);
    if (last) add(last, "after", edge(last, "right") + 3, "within", `${name}, after ${last.dataset.name}`);
  }
  const end = all(".extent", lane).at(-1);
  const x = (end ? edge(end, "right") : edge(one(".on-duty", lane), "left")) + NEW_TRIP_GAP_PX;
  const words = `${isTrip ? "As the last trip of" : "A new trip for"} ${head.dataset.name}`;
  add(head, "after", Math.min(x, track.clientWidth), "new", words);
  return slots;
}
