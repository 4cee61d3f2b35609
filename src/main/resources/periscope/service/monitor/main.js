// Keeps the page on the chosen sensor or the joint picture, says how the link is, and reconnects.

/** @import {Service} from "./api.js" */
/** @import {Feed} from "./feed.js" */
import { call } from "./api.js";
import { watchNetwork } from "./network.js";
import { element, offer, show } from "./page.js";
import { clearStatus } from "./status.js";
import { forgetTracks } from "./tracks.js";
import { watchSensor } from "./watch.js";

const CHECK_MS = 500;
const FUSED = "fused";
const sensors = element("sensor", HTMLSelectElement);

/** @type {Record<string, string>} */
const BLIND = { silent: "blind: the radio sends nothing", refused: "blind: every CPI is refused" };

/** @type {{name: string, feed: Feed} | undefined} */
let shown;

function leave() {
  shown?.feed.close();
  shown = undefined;
  clearStatus();
}

/** Returns what is wrong, or nothing. */
async function follow() {
  /** @type {Service} */
  const { port, fusion, states } = await call("api/service");
  const connected = Object.keys(states).filter((name) => states[name] !== "disconnected");
  element("waiting", HTMLElement).hidden = connected.length > 0;
  document.querySelectorAll(".port").forEach((place) => (place.textContent = `${port}`));
  // A sensor that has left stays chosen, so that the page finds it again when it returns.
  const names = [...(fusion ? [FUSED] : []), ...connected];
  offer(sensors, [...new Set([...names, sensors.value].filter(Boolean))].map((name) => [name, name]));
  const name = sensors.value;
  if (!names.includes(name)) {
    leave();
    return name ? "this sensor is disconnected" : "no sensor is connected";
  }
  if (!shown?.feed.working || shown.name !== name) {
    leave();
    forgetTracks();
    shown = { name, feed: await (fusion && name === FUSED ? watchNetwork() : watchSensor(name)) };
  }
  return BLIND[states[name]] ?? (shown.feed.staleFor ? `stale: no report for ${shown.feed.staleFor.toFixed(0)} s` : "");
}

for (;;) {
  const trouble = await follow().catch((error) => {
    console.debug(error);
    leave();
    element("waiting", HTMLElement).hidden = true;
    return "link down, reconnecting";
  });
  const paused = Boolean(shown?.feed.timeline.paused);
  show("link", trouble || (paused ? "paused" : "live"), trouble ? "pill bad" : paused ? "pill" : "pill good");
  document.body.classList.toggle("stale", Boolean(trouble) && !paused);
  await new Promise((resolve) => setTimeout(resolve, CHECK_MS));
}
