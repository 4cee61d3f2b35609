// The two live settings: the radar's share of the power, and the guarded regions.

/** @import {Region, Site, Status} from "./api.js" */
import { call, sensorUrl } from "./api.js";
import { REGION_INK, element, make, show } from "./page.js";

const HALF_WIDTH_DEG = 5;
const share = element("share", HTMLInputElement);

/** @type {Site | undefined} */
let shown;

/**
 * @param {string} part
 * @param {object} body
 */
async function change(part, body) {
  if (!shown) return;
  try {
    await call(sensorUrl(shown.name) + part, body);
    show("problem", "");
  } catch (error) {
    show("problem", `Not changed: ${/** @type {Error} */ (error).message}`);
  }
}

/** @param {Omit<Region, "name">[]} regions */
function changeRegions(regions) {
  /** @type {(wanted: string) => object[]} */
  const ofKind = (wanted) => regions.filter(({ kind }) => kind === wanted).map(({ azimuth_deg, elevation_deg, limit_db }) => ({ azimuth_deg, elevation_deg, limit_db }));
  return change("/regions", { eavesdroppers: ofKind("eavesdropper"), jammers: ofKind("jammer") });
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
    item.appendChild(make("button", "Remove")).onclick = () => changeRegions(site.regions.filter((other) => other !== region));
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
  change("/radar_share", { radar_share: share.valueAsNumber });
};

element("add-region", HTMLFormElement).onsubmit = (event) => {
  event.preventDefault();
  const [azimuth, elevation, limit_db] = ["azimuth", "elevation", "limit"].map((id) => element(id, HTMLInputElement).valueAsNumber);
  const [azimuth_deg, elevation_deg] = [azimuth, elevation].map((middle) => [middle - HALF_WIDTH_DEG, middle + HALF_WIDTH_DEG]);
  changeRegions([...(shown?.regions ?? []), { kind: element("kind", HTMLSelectElement).value, azimuth_deg, elevation_deg, limit_db }]);
};
