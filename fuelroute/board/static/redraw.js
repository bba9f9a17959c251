// Swaps the server's fragments in, and keeps the focus and what is being typed.

import { all, itemOf, one } from "./page.js";

const drawn = new Map();

export function redraw(fragments, selected) {
  const focused = document.activeElement;
  for (const [id, html] of Object.entries(fragments)) {
    if (drawn.get(id) === html && id !== "dialog") continue;
    drawn.set(id, html);
    fill(document.getElementById(id), html);
  }
  if (!focused.isConnected) refocus(focused, selected);
  if (fragments.dialog) showDialog();
  document.dispatchEvent(new CustomEvent("redrawn", { detail: fragments }));
}

function fill(element, html) {
  const typed = all("input[id]", element).filter((input) => input.value !== input.defaultValue);
  element.innerHTML = html;
  for (const old of typed) {
    const input = document.getElementById(old.id);
    if (input?.defaultValue === old.defaultValue && !old.dataset.isSent) input.value = old.value;
  }
  // The security policy allows no style attribute.
  for (const lane of all("[data-steps]", element)) lane.style.setProperty("--steps", lane.dataset.steps);
  for (const placed of all("[data-span]", element)) {
    const [left, width] = placed.dataset.span.split(" ");
    Object.assign(placed.style, { left: `${left}%`, width: `${width}%` });
  }
}

function refocus(old, selected) {
  const same = old.id ? document.getElementById(old.id) : itemOf(old.dataset.key);
  (same ?? itemOf(selected) ?? one("#lanes .item"))?.focus({ preventScroll: true });
}

function showDialog() {
  const dialog = one("#dialog");
  if (!dialog.open) dialog.showModal();
  one("[autofocus]", dialog)?.focus();
}
