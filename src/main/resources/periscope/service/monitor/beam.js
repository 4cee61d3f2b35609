// One beam: its pattern, its levels against their limits, and the surface's phases.

/** @import {Level, Pattern, Plan, Sector, Site} from "./api.js" */
import { Heat } from "./heat.js";
import { INK, REGION_INK, element, label, line, make, show, surface } from "./page.js";

/** The design counts a limit as kept to within this. */
const TOLERANCE_DB = 1;
const TOP = 18;
const heat = new Heat("pattern", [["Azimuth", "°"], ["Elevation", "°"], ["Two-way", "dB"]]);

/**
 * @param {Site} site
 * @param {Plan} plan
 * @param {number} beam
 * @param {Pattern} pattern
 */
export function drawBeam(site, plan, beam, pattern) {
  const { levels, gain_db, ris_phases_rad } = plan.beams[beam];
  show("plan", `beam ${beam}, plan ${plan.id}, ${plan.settled ? "settled" : "redesigning"}, gain ${gain_db.toFixed(1)} dB`);
  element("levels", HTMLElement).replaceChildren(...levels.map(describe));
  heat.draw({
    levels: pattern.levels_db, axes: [pattern.azimuth_deg, pattern.elevation_deg], scale: [-50, 0],
    marks(pen, place) {
      /** @type {(sector: Sector, ink: string) => void} */
      const outline = ({ azimuth_deg: [left, right], elevation_deg: [low, high] }, ink) =>
        line(pen, [place(left, low), place(right, low), place(right, high), place(left, high), place(left, low)], ink, 1.5);
      outline(site.beams[beam], "#b3122b");
      site.regions.filter((region) => region.kind in REGION_INK).forEach((region) => outline(region, REGION_INK[region.kind]));
    },
  });
  drawPhases(ris_phases_rad, site.elements);
}

export function clearBeam() {
  show("plan", "");
  element("levels", HTMLElement).replaceChildren();
  heat.clear("");
  surface("phases");
}

/** @param {Level} level */
export function describe({ region, level_db, limit_db }) {
  const over = Number((level_db - limit_db).toFixed(1));
  const text = `${region} ${level_db.toFixed(1)} dB`;
  if (over <= 0) return make("li", `${text}, limit ${limit_db}`, "good");
  const tolerated = level_db - limit_db <= TOLERANCE_DB;
  return make("li", `${text}, ${over} over (${tolerated ? "within" : "past"} the ${TOLERANCE_DB} dB tolerance)`, tolerated ? "warn" : "bad");
}

/**
 * Phase is a circle, so it is shown as hue. Columns run along +x and rows upwards.
 * @param {number[]} phases
 * @param {number[]} elements columns, rows
 */
function drawPhases(phases, [columns, rows]) {
  const { pen, width, height } = surface("phases");
  const cell = Math.min(width / columns, (height - 50) / rows);
  /** @type {(phase: number) => string} */
  const hue = (phase) => `oklch(72% 0.13 ${(phase * 180) / Math.PI + 200})`;
  phases.forEach((phase, i) => {
    pen.fillStyle = hue(phase);
    pen.fillRect((i % columns) * cell, TOP + (rows - 1 - Math.floor(i / columns)) * cell, cell * 0.9, cell * 0.9);
  });
  const below = TOP + rows * cell + 10;
  for (let x = 0; x < width; x++) {
    pen.fillStyle = hue(((2 * x) / width - 1) * Math.PI);
    pen.fillRect(x, below, 1.5, 7);
  }
  label(pen, "Phases", [0, 7], "left", INK.dim);
  label(pen, "−180°", [0, below + 17], "left");
  label(pen, "180°", [width, below + 17], "right");
}
