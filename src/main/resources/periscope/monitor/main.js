// Keeps the page on the chosen sensor, says how the link is, and reconnects.

/** @import {Status} from "./api.js" */
import { call, sensorUrl } from "./api.js";
import { element, offer, show } from "./page.js";
import { Watch } from "./watch.js";

const CHECK_MS = 500;
const sensors = element("sensor", HTMLSelectElement);

/** @type {Watch | undefined} */
let watch;

/** Returns what is wrong, or nothing. */
async function follow() {
  /** @type {Status[]} */
  const connected = await call("api/sensors");
  const names = connected.map(({ name }) => name);
  // A sensor that has left stays chosen, so that the page finds it again when it returns.
  offer(sensors, [...new Set([...names, sensors.value].filter(Boolean))].sort().map((name) => [name, name]));
  if (!names.includes(sensors.value)) {
    watch?.close();
    return sensors.value ? "this sensor is disconnected" : "no sensor is connected";
  }
  if (!watch?.working || watch.site.name !== sensors.value) {
    watch?.close();
    watch = new Watch(await call(sensorUrl(sensors.value)));
  }
  return watch.staleFor ? `stale: no report for ${watch.staleFor.toFixed(0)} s` : "";
}

for (;;) {
  const trouble = await follow().catch(() => "link down, reconnecting");
  show("link", trouble || "live", trouble ? "pill bad" : "pill good");
  document.body.classList.toggle("stale", Boolean(trouble));
  await new Promise((resolve) => setTimeout(resolve, CHECK_MS));
}
