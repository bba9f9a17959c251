// The keyboard: moving about, and all that a drag can do.

import { all, itemOf, kindOf, nearest, on, one, say } from "./page.js";
import { select } from "./selection.js";
import { redo, send, undo } from "./session.js";
import { Carry, canMove } from "./slots.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

let carry = null;

const leftOf = (element) => element.getBoundingClientRect().left;

/** The neighbour in a grid of uneven rows: along the row, or the nearest in the next one. */
function neighbour(rows, from, [across, down], xOf) {
  const row = rows.findIndex((each) => each.includes(from));
  if (across) return rows[row][rows[row].indexOf(from) + across];
  return nearest(rows[row + down] ?? [], (each) => Math.abs(xOf(each) - xOf(from)));
}

function moveFocus(item, arrow) {
  const rows = all(item.closest("#lanes") ? "#lanes .lane[data-truck]" : "#order-list li:not([hidden])");
  const next = neighbour(rows.map((row) => all(".item", row)), item, arrow, leftOf);
  if (!next) return;
  next.focus();
  select(next.dataset.key);
}

function aim(slot) {
  if (!slot) return;
  carry.aim(slot);
  slot.mark.scrollIntoView({ block: "nearest", inline: "nearest" });
  say(`${slot.words}. Enter puts it there, and Escape cancels.`);
}

function pickUp(item) {
  if (!canMove(item)) return say("That cannot be moved.", { isProblem: true });
  item.focus();
  carry = new Carry(item);
  const own = carry.rows.find(([first]) => first.lane.contains(item)) ?? carry.rows[0] ?? [];
  aim(nearest(own, (slot) => Math.abs(leftOf(slot.mark) - leftOf(item))));
  say(`Picked up ${item.dataset.name}. Arrows choose a place, and Enter drops it. ${carry.slot?.words ?? ""}.`);
}

function putDown(isDropped) {
  const carried = carry;
  carry = null;
  if (isDropped) return carried.drop();
  carried.cancel();
  say("Not moved.");
}

function whileCarrying(key) {
  if (key in ARROWS && carry.slot) aim(neighbour(carry.rows, carry.slot, ARROWS[key], (slot) => slot.x));
  else if (["Enter", " ", "Escape"].includes(key)) putDown(key !== "Escape");
  else return false;
  return true;
}

function onItem(item, key) {
  const what = item.dataset.key;
  const isOnPlan = ["stop", "trip"].includes(kindOf(item));
  if (key in ARROWS) moveFocus(item, ARROWS[key]);
  else if (key === " ") pickUp(item);
  else if (isOnPlan && ["Delete", "Backspace"].includes(key)) send("edit", { what, change: "move" });
  else if (isOnPlan && key === "p") send("edit", { what, change: "pin" });
  else if (key === "b") {
    select(what);
    send("places", { selected: what }).then(() => one("#places button")?.focus());
  } else return false;
  return true;
}

function anywhere(key, { ctrlKey, metaKey, shiftKey }) {
  if (ctrlKey || metaKey) {
    if (!["z", "y"].includes(key)) return false;
    (key === "y" || shiftKey ? redo : undo)();
  } else if (key === "/") one("#search").focus();
  else if (key === "?") one("#help").showModal();
  else if (key === "Escape") select(null);
  else return false;
  return true;
}

function onKey(event) {
  if (event.altKey || one("dialog[open]") || event.target.matches("input, select")) return;
  if (!one("#ghost").hidden) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const item = event.ctrlKey || event.metaKey ? null : event.target.closest(".item");
  if (carry ? whileCarrying(key) : (item && onItem(item, key)) || anywhere(key, event)) event.preventDefault();
}

/** An answer to an earlier edit may redraw the lanes under what is carried. */
function carryOn() {
  if (!carry) return;
  const { item, slot } = carry;
  carry.cancel();
  const same = itemOf(item.dataset.key);
  carry = same && new Carry(same);
  const slots = carry?.rows.flat() ?? [];
  carry?.aim(slots.find(({ to, side }) => to === slot?.to && side === slot?.side) ?? slots[0]);
}

export function start() {
  document.addEventListener("keydown", onKey);
  document.addEventListener("redrawn", carryOn);
  on("keyup", ".item", (_, event) => event.key === " " && event.preventDefault());
  on("pointerdown", "body", () => carry && putDown(false));
  on("keydown", "body", (_, { key }) => key === "Tab" && carry && putDown(false));
}
