// The draft in this browser: the work, its undo and redo stacks, edits not yet answered, and
// the solve that is running.

export const STORAGE_KEY = `fuelroute ${location.pathname}`;

const listOf = (value) => (Array.isArray(value) ? value : []);

export function load() {
  let stored = {};
  try {
    stored = JSON.parse(localStorage.getItem(STORAGE_KEY)) ?? {};
  } catch {
    // Storage is off, or holds something else. The day opens as it is published.
  }
  const { work = null, undo, redo, unsent, solveId } = stored;
  return { work, solveId, undo: listOf(undo), redo: listOf(redo), unsent: listOf(unsent) };
}

/** Whether the work was stored. If room is short, its history is left out. */
export function save(draft) {
  for (const version of [draft, { ...draft, undo: [], redo: [] }]) {
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify(version));
      return true;
    } catch {
      // Full, or switched off.
    }
  }
  return false;
}
