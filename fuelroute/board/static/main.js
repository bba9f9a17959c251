// The day's page.

import * as controls from "./controls.js";
import * as drag from "./drag.js";
import * as keys from "./keys.js";
import * as map from "./map.js";
import * as selection from "./selection.js";
import * as session from "./session.js";
import * as solving from "./solving.js";

for (const part of [controls, selection, drag, keys, map, session, solving]) part.start();
