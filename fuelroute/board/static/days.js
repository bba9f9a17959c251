// The list of days: opens one that is too old or too far ahead to be listed.

import { on } from "./page.js";

on("submit", "#other-day", (form, event) => {
  event.preventDefault();
  location.assign(`days/${form.elements.day.value}`);
});
