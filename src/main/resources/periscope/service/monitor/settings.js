// The two live settings: the radar's share of the power, and the guarded regions.

/** @import {Region, Site, Status} from "./api.js" */
import { call, sensorUrl } from "./api.js";
import { REGION_INK, element, make, show } from "./page.js";

const HALF_WIDTH_DEG = 5;
const share = element("share", HTMLInputElement);

/** @type {Site | undefined} */
let shown;

/** Changes go one after the other, so that the last one counts. */
let changing = Promise.resolve();

/**
 * @param {string} part
 * @param {object} body
 * @param {string} method
 */
function change(part, body, method) {
  const name = shown?.name;
  if (name === undefined) return;
  changing = changing.then(async () => {
    const problem = await call(sensorUrl(name) + part, body, method).then(() => "", (error) => `Not changed: ${error.message}`);
    if (shown?.name === name) show("problem", problem);
  });
}

/**
 * Sends only the edit, since the list on the page may be behind the service's.
 * @param {"add" | "remove"} edit
 * @param {Omit<Region, "name">} region
 */
function editRegions(edit, { kind, azimuth_deg, elevation_deg, limit_db }) {
  change("/regions", { [edit]: { [`${kind}s`]: [{ azimuth_deg, elevation_deg, limit_db }] } }, "PATCH");
}

export function clearSettings() {
  shown = undefined;
  share.valueAsNumber = 0;
  share.disabled = true;
  element("regions", HTMLElement).replaceChildren();
  show("goal", "");
  show("problem", "");
}

/** @param {Site} site */
export function showSettings(site) {
  share.disabled = site.goal;
  if (!share.matches(":active")) share.valueAsNumber = site.radar_share;
  show("share-value", `${Math.round(100 * share.valueAsNumber)}%`);
  const unchanged = JSON.stringify([shown?.name, shown?.regions]) === JSON.stringify([site.name, site.regions]);
  shown = site;
  if (unchanged) return;
  const items = site.regions.filter(({ kind }) => kind in REGION_INK).map((region) => {
    const item = make("li", `${region.name}: az ${region.azimuth_deg.join(" to ")}, el ${region.elevation_deg.join(" to ")}`);
    item.style.color = REGION_INK[region.kind];
    item.appendChild(make("button", "Remove")).onclick = () => editRegions("remove", region);
    return item;
  });
  element("regions", HTMLElement).replaceChildren(...items);
}

/** @param {Status} status */
export function showGoal({ goal }) {
  if (!goal) return show("goal", "");
  const reach = `${goal.rcs_m2} m² is found ${Math.round(100 * goal.pd)} times in 100 out to ${goal.covered_m.toFixed(0)} m`;
  show("goal", goal.out_of_reach ? `The goal of ${goal.range_m} m is out of reach: ${reach}.` : `The goal sets the share: ${reach}.`, goal.out_of_reach ? "bad" : "good");
}

share.oninput = () => {
  show("share-value", `${Math.round(100 * share.valueAsNumber)}%`);
  change("/radar_share", { radar_share: share.valueAsNumber }, "PUT");
};

element("add-region", HTMLFormElement).oninput = () => show("problem", "");

element("add-region", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  const [azimuth, elevation, limit_db] = ["azimuth", "elevation", "limit"].map((id) => element(id, HTMLInputElement).valueAsNumber);
  const [azimuth_deg, elevation_deg] = [azimuth, elevation].map((middle) => [middle - HALF_WIDTH_DEG, middle + HALF_WIDTH_DEG]);
  editRegions("add", { kind: element("kind", HTMLSelectElement).value, azimuth_deg, elevation_deg, limit_db });
};
