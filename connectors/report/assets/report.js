// Choosing a truck, searching, and printing one sheet. The page says everything without this script.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [map, find, found, clear] = ["map", "find", "found", "clear"].map((id) =>
  document.getElementById(id),
);
const sheets = all(".sheet");
const wholeMap = map?.getAttribute("viewBox");
// What a search highlights. A station's tanks are one row.
const ROWS = "#tanks tbody, tr:not(#tanks *), li, header";
let chosen = null;

function choose(truck) {
  chosen = truck;
  for (const part of all("[data-truck]")) {
    part.classList.toggle("chosen", part.dataset.truck === truck);
  }
  for (const link of all(".choice")) {
    link.ariaCurrent = link.closest(".chosen") ? "true" : null;
  }
  if (clear) clear.hidden = truck === null && find.value === "";
  all(".scrolls > .chosen").forEach(scrollIntoList);
  if (!map) return;
  const view = map.querySelector(".pins.chosen")?.dataset.view ?? wholeMap;
  const width = (viewBox) => viewBox.split(" ")[2];
  map.classList.toggle("has-choice", truck !== null);
  map.setAttribute("viewBox", view);
  map.style.setProperty("--zoom", width(wholeMap) / width(view));
}

// Scrolls the list alone, where scrollIntoView would move the page as well.
function scrollIntoList(row) {
  const list = row.parentElement;
  const top = row.offsetTop - list.scrollTop;
  if (top < 0 || top + row.offsetHeight > list.clientHeight) {
    list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
}

function onClick(event) {
  if (event.target === clear) return showAll();
  if (event.target.matches(".print-alone")) return printAlone(event.target.closest(".pages"));
  const target = event.target.closest(".choice, #map");
  if (!target) return;
  const truck = event.target.closest("[data-truck]")?.dataset.truck ?? null;
  if (target.closest(".sheet")) return choose(truck);
  event.preventDefault();
  choose(truck === chosen ? null : truck);
}

// Without case, accents or punctuation, so that "sao" finds "São", and "rigid 6" finds "Rigid #6".
const folded = (text) =>
  text.normalize("NFKD").replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, "").toLowerCase();

function elementsNamed(wanted) {
  const names = all(".name, .id, [data-id]").flatMap((element) =>
    [element.textContent, element.dataset.id ?? ""].map((text) => [element, folded(text)]),
  );
  // "C1" should find C1 alone, though it is also the start of C10.
  const exact = names.filter(([, text]) => text === wanted);
  const matches = exact.length ? exact : names.filter(([, text]) => text.includes(wanted));
  return matches.map(([element]) => element);
}

// Reads "Rigid #2, left out". A part of the page that holds a hit says what it is in data-found.
function whatWasFound(hits, own) {
  const places = new Set(hits.flatMap((hit) => hit.closest("[data-found]")?.dataset.found || []));
  const count = truckCount(own);
  const trucks = count > 1 ? [`${count} of ${truckCount(sheets)} trucks`] : own.map(nameOf);
  return [...trucks, ...places].join(", ") || (hits.length ? "On no truck" : "Nothing found");
}

const nameOf = (sheet) => sheet.querySelector("h3").textContent;
const truckCount = (some) => new Set(some.map((sheet) => sheet.querySelector("h3 .name").dataset.id)).size;

function search() {
  const wanted = folded(find.value);
  const hits = wanted ? elementsNamed(wanted) : [];
  const own = [...new Set(hits.flatMap((hit) => hit.closest(".sheet") ?? []))];
  const trucks = own.map((sheet) => sheet.dataset.truck);

  all(".match").forEach((row) => row.classList.remove("match"));
  hits.forEach((hit) => hit.closest(ROWS)?.classList.add("match"));
  for (const part of all("[data-truck], .terminal")) {
    const isFound = trucks.includes(part.dataset.truck) || part.querySelector(".match");
    part.classList.toggle("unmatched", wanted !== "" && !isFound);
  }
  all(".unserved.scrolls > .match").forEach(scrollIntoList);
  found.value = wanted && whatWasFound(hits, own);
  choose(trucks.length === 1 ? trucks[0] : null);
}

// The address follows, so that it can be saved, and the search outlives a reload.
function showMatch() {
  const match = document.querySelector(".stop.match, header.match") ?? document.querySelector(".match");
  const sheet = match?.closest(".card.pages");
  history.replaceState(find.value, "", `#${sheet?.id ?? ""}`);
  match?.scrollIntoView({ block: match.matches("header") ? "start" : "center" });
}

function showAll() {
  find.value = "";
  onInput();
}

function onInput() {
  history.replaceState(find.value, "");
  search();
}

function onKey(event) {
  if (event.key === "Escape") showAll();
  if (event.key === "Enter" && event.target === find) showMatch();
}

function printAlone(sheet) {
  sheet.classList.add("alone");
  window.print();
}

// Left alone, a browser goes back to the same height, where another truck's sheet may now be.
function returnToSheet() {
  find.value = history.state ?? "";
  if (find.value) {
    search();
    return showMatch();
  }
  const target = document.querySelector(":target");
  if (!target && /^#(truck|loading)-/.test(location.hash)) found.value = "That sheet is not in this plan";
  target?.scrollIntoView();
}

history.scrollRestoration = "manual";
all("#find, .print-alone").forEach((control) => (control.hidden = false));
find.addEventListener("input", onInput);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
window.addEventListener("load", returnToSheet);
// Paper shows whole sheets, whatever was being looked for.
window.addEventListener("beforeprint", showAll);
window.addEventListener("afterprint", () => all(".alone").forEach((sheet) => sheet.classList.remove("alone")));
