// Dragging with a mouse, a pen or a finger.

import { itemOf, nearest, on, one, say } from "./page.js";
import { Carry, canMove } from "./slots.js";

const START_PX = 6;
const EDGE_PX = 36;
const SCROLL_PX = 10;

function press(item, down) {
  if (down.button || !down.isPrimary || !canMove(item)) return;
  const listening = new AbortController();
  const listen = (type, handle) => document.addEventListener(type, handle, { signal: listening.signal });
  const ghost = one("#ghost");
  let carry = null;
  let at = down;

  const lift = () => {
    carry?.cancel();
    carry = new Carry(itemOf(item.dataset.key) ?? item);
    carry.item.focus({ preventScroll: true });
  };
  const follow = () => {
    carry.aim(slotAt(carry, at));
    ghost.firstElementChild.textContent = item.dataset.name;
    ghost.lastElementChild.textContent = carry.slot?.words ?? "Let go to leave it where it is";
    ghost.hidden = false;
    const left = Math.min(at.clientX + 14, innerWidth - ghost.offsetWidth - 4);
    ghost.style.translate = `${left}px ${at.clientY - ghost.offsetHeight - 22}px`;
  };
  const everyFrame = () => {
    if (listening.signal.aborted) return;
    if (scrollAtEdges(at)) follow();
    requestAnimationFrame(everyFrame);
  };
  const end = (isDropped) => {
    listening.abort();
    ghost.hidden = true;
    if (isDropped) carry?.drop();
    else carry?.cancel();
  };

  listen("pointermove", (event) => {
    if (event.pointerId !== down.pointerId) return;
    at = event;
    if (!carry && Math.hypot(at.clientX - down.clientX, at.clientY - down.clientY) > START_PX) {
      // The body outlives any redraw, and capturing also keeps the drop from counting as a click.
      document.body.setPointerCapture(down.pointerId);
      lift();
      everyFrame();
    }
    if (carry) follow();
  });
  listen("redrawn", () => {
    if (!carry) return;
    lift();
    follow();
  });
  listen("pointerup", () => end(true));
  listen("pointercancel", () => end(false));
  listen("keydown", ({ key }) => {
    if (key !== "Escape") return;
    end(false);
    say("Not moved.");
  });
}

function slotAt(carry, { clientX, clientY }) {
  const under = document.elementFromPoint(clientX, clientY);
  if (under?.closest("#orders")) return carry.offPlan;
  if (under?.closest(".item") === carry.item) return null;
  const lane = under?.closest(".lane");
  const slots = carry.rows.find(([first]) => first.lane === lane);
  if (!slots) return null;
  const x = clientX - one(".track", lane).getBoundingClientRect().left;
  return nearest(slots, (slot) => Math.abs(slot.x - x));
}

/** Whether the timeline moved. */
function scrollAtEdges({ clientX, clientY }) {
  const lanes = one("#lanes");
  const { left, right, top, bottom } = lanes.getBoundingClientRect();
  if (clientX < left || clientX > right || clientY < top - EDGE_PX || clientY > bottom) return false;
  const push = (at, low, high) => SCROLL_PX * ((at > high - EDGE_PX) - (at < low + EDGE_PX));
  const before = [lanes.scrollLeft, lanes.scrollTop].join();
  lanes.scrollBy(push(clientX, left, right), push(clientY, top, bottom));
  return before !== [lanes.scrollLeft, lanes.scrollTop].join();
}

export function start() {
  on("pointerdown", ".item", press);
  on("pointerdown", ".caption", (caption, event) => press(caption.nextElementSibling, event));
}
