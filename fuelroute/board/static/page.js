// Finding things on the page, and telling the user what happened.

export const one = (selector, within = document) => within.querySelector(selector);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

/** The control of a stop, trip, shift or order. Its key is the same after any edit. */
export const itemOf = (key) => (key ? one(`.item[data-key="${CSS.escape(key)}"]`) : null);
export const kindOf = (item) => item.dataset.key.split("/")[0];

/** Calls `handle(element, event)` for events inside a match, now or after any redraw. */
export function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });
}

export function say(sentence, { isProblem = false } = {}) {
  const line = one("#said");
  line.textContent = sentence;
  line.title = sentence;
  line.classList.toggle("problem", isProblem);
}

/** A dialog hides the rest of the page, so it shows its own problems. */
export function complain(sentence) {
  const line = one("dialog[open] [role=alert]");
  if (line) line.textContent = sentence;
  else say(sentence, { isProblem: true });
}

export function nearest(candidates, distanceOf) {
  const distances = candidates.map(distanceOf);
  return candidates[distances.indexOf(Math.min(...distances))];
}
