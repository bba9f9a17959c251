// Panning and zooming the map. The view is the browser's, so no redraw changes it.

import { all, one } from "./page.js";

const STEP = 1.4;
const PAN_PX = 60;
const MOST_ZOOM = 60;
const SCALE_BAR_PX = 90;
const LETTER_PX = 6.8;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const map = one("#map");
const fingers = new Map();
// The middle of the view, and pixels to a unit of the drawing. With none, the whole map is fitted.
let chosen = null;

const placeOf = (pin) => pin.dataset.at.split(" ").map(Number);

function fitted() {
  const places = all(".pin", map).map(placeOf);
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
    const along = places.map((place) => place[axis]);
    return [Math.min(...along), Math.max(...along)];
  });
  const across = (map.clientWidth - 110) / Math.max(right - left, 40);
  const down = (map.clientHeight - 44) / Math.max(bottom - top, 40);
  return { x: (left + right) / 2, y: (top + bottom) / 2, zoom: Math.max(0.05, Math.min(across, down)) };
}

function draw() {
  if (!one(".pin", map) || !map.clientWidth) return;
  const { x, y, zoom } = chosen ?? fitted();
  const [width, height] = [map.clientWidth / zoom, map.clientHeight / zoom];
  map.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  map.style.setProperty("--zoom", zoom);
  map.classList.toggle("crowded", all(".pin", map).length > 200 * zoom ** 2 + 30);
  showLabels(zoom);
  showScale(zoom);
}

/** A label is shown if it covers no pin or label that matters more. */
function showLabels(zoom) {
  const isCrowded = map.classList.contains("crowded");
  const weight = (pin) =>
    4 * pin.matches(".selected") + 2 * pin.matches(".chosen *") + pin.matches(".depots *, .left-out *");
  const pins = all(".pin", map).map((pin) => {
    const [x, y] = placeOf(pin).map((at) => at * zoom);
    return { pin, x, y, weight: weight(pin) };
  });
  const taken = pins.filter((pin) => pin.weight || !isCrowded).map(({ x, y }) => [x - 8, x + 8, y]);
  for (const { pin, x, y, weight } of pins.sort((a, b) => b.weight - a.weight)) {
    const label = one(".label", pin);
    const length = label.textContent.length * LETTER_PX * 0.85;
    const isFree = ([from, to]) => !taken.some(([a, b, at]) => a < to && from < b && Math.abs(at - y) < 12);
    const sides = [[x + 12, x + 12 + length], [x - 12 - length, x - 12]];
    const free = weight || !isCrowded ? sides.findIndex(isFree) : -1;
    const side = pin.matches(".selected, .depots *") ? Math.max(free, 0) : free;
    if (side >= 0) taken.push([...sides[side], y]);
    label.setAttribute("x", side === 1 ? -14 : 14);
    label.classList.toggle("end", side === 1);
    label.classList.toggle("no-room", side < 0);
  }
}

function showScale(zoom) {
  const { unitsPerDistance, symbol } = one("[data-units-per-distance]", map).dataset;
  const most = SCALE_BAR_PX / zoom / unitsPerDistance;
  const decade = 10 ** Math.floor(Math.log10(most));
  const distance = [5, 2, 1].find((step) => step * decade <= most) * decade;
  one("#scale").textContent = `${Number(distance.toPrecision(1))} ${symbol}`;
  one("#scale").style.width = `${distance * unitsPerDistance * zoom}px`;
}

/** Moves by pixels, and zooms about a point on the screen. */
function move([right, down], factor = 1, about = null) {
  if (!one(".pin", map)) return;
  const { x, y, zoom: old } = chosen ?? fitted();
  const zoom = Math.min(Math.max(old * factor, fitted().zoom / 2), MOST_ZOOM);
  const box = map.getBoundingClientRect();
  const [dx, dy] = about ? [about.x - box.x - box.width / 2, about.y - box.y - box.height / 2] : [0, 0];
  chosen = { x: x + (dx - right) / old - dx / zoom, y: y + (dy - down) / old - dy / zoom, zoom };
  draw();
}

function zoomBy(key) {
  if (key !== "0") return move([0, 0], key === "-" ? 1 / STEP : STEP);
  chosen = null;
  draw();
}

function onMove({ pointerId, x, y, buttons }) {
  const was = fingers.get(pointerId);
  if (!was || !buttons) return;
  if (!map.hasPointerCapture(pointerId) && Math.hypot(x - was.x, y - was.y) < 4) return;
  map.setPointerCapture(pointerId);
  fingers.set(pointerId, { x, y });
  const [, other] = [...fingers].find(([id]) => id !== pointerId) ?? [];
  if (!other) return move([x - was.x, y - was.y]);
  const apart = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
  move([(x - was.x) / 2, (y - was.y) / 2], apart({ x, y }) / apart(was), { x: (x + other.x) / 2, y: (y + other.y) / 2 });
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey) return;
  if (event.key in PANS) move(PANS[event.key].map((way) => way * PAN_PX));
  else if (["+", "=", "-", "0"].includes(event.key)) zoomBy(event.key);
  else return;
  event.preventDefault();
}

function onWheel(event) {
  event.preventDefault();
  move([0, 0], STEP ** -Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 100))), event);
}

let shownKey = null;

/** A stop that is newly selected outside the view is brought into it. */
function followSelection() {
  const pin = one(".pin.selected", map);
  if (chosen && pin && pin.dataset.key !== shownKey) {
    const [x, y] = placeOf(pin);
    const isOutside = (offset, size) => Math.abs(offset) * chosen.zoom > size / 2;
    if (isOutside(x - chosen.x, map.clientWidth) || isOutside(y - chosen.y, map.clientHeight)) {
      chosen = { ...chosen, x, y };
    }
  }
  shownKey = pin?.dataset.key;
  draw();
}

export function start() {
  map.addEventListener("pointerdown", ({ pointerId, x, y }) => fingers.set(pointerId, { x, y }));
  map.addEventListener("pointermove", onMove);
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, (e) => fingers.delete(e.pointerId));
  map.addEventListener("wheel", onWheel, { passive: false });
  map.addEventListener("keydown", onKey);
  for (const button of all("[data-zoom]")) button.addEventListener("click", () => zoomBy(button.dataset.zoom));
  document.addEventListener("marked", followSelection);
  new ResizeObserver(draw).observe(map.parentElement);
}
