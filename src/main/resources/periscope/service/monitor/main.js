// Keeps the page on the chosen sensor or the joint picture, says how the link is, and reconnects.

/** @import {Service} from "./api.js" */
/** @import {Feed} from "./feed.js" */
import { recall, remember } from "./address.js";
import { call } from "./api.js";
import { watchNetwork } from "./network.js";
import { element, offer, show } from "./page.js";
import { clearSettings } from "./settings.js";
import { clearStatus } from "./status.js";
import { forgetTracks } from "./tracks.js";
import { watchSensor } from "./watch.js";

const CHECK_MS = 500;
const FUSED = "fused";
const sensors = element("sensor", HTMLSelectElement);

/** @type {Record<string, string>} */
const BLIND = {
  silent: "blind: the radio sends nothing", refused: "blind: every CPI is refused", stalled: "blind: the stages are stuck",
};

/** @type {{name: string, connected: boolean, feed: Feed} | undefined} */
let shown;

let wake = () => {};

function leave() {
  shown?.feed.close();
  shown = undefined;
  clearStatus();
  clearSettings();
}

sensors.onchange = () => {
  leave();
  forgetTracks();
  remember("sensor", sensors.value);
  remember("moment", "");
  document.body.dataset.shows = "nothing";
  wake();
};

/** Returns what there is to say of the link, and how that looks; or nothing while all is well. */
async function follow() {
  /** @type {Service} */
  const { port, fusion, states, past } = await call("api/service");
  const live = [...(fusion ? [FUSED] : []), ...Object.keys(states).filter((name) => port && states[name] !== "disconnected")];
  element("waiting", HTMLElement).hidden = !port || live.length > Number(fusion);
  document.querySelectorAll(".port").forEach((place) => (place.textContent = `${port}`));
  // A sensor that has left stays chosen, so that the page finds it again when it returns.
  const names = [...new Set([...live, ...Object.keys(past), recall("sensor")])].filter(Boolean);
  const name = recall("sensor") || (names[0] ?? "");
  offer(sensors, names.map((one) => [one, one]));
  if (sensors.value !== name) sensors.value = name;
  remember("sensor", name);
  const connected = live.includes(name);
  if (!connected && !Object.hasOwn(past, name)) {
    leave();
    return [name ? "this sensor is disconnected" : "no sensor is connected", "bad"];
  }
  if (!shown?.feed.working || shown.connected !== connected) {
    leave();
    const feed = await (fusion && name === FUSED ? watchNetwork() : watchSensor(name, connected));
    if (sensors.value !== name) {
      feed.close();
      return ["connecting", ""];
    }
    shown = { name, connected, feed };
  }
  if (past[name]?.ended) return ["ended", ""];
  const stale = shown.feed.staleFor ? `stale: no report for ${shown.feed.staleFor.toFixed(0)} s` : "";
  const trouble = connected ? BLIND[states[name]] ?? stale : "this sensor is disconnected";
  return trouble ? [trouble, "bad"] : undefined;
}

for (;;) {
  const news = await follow().catch((error) => {
    console.debug(error);
    leave();
    element("waiting", HTMLElement).hidden = true;
    return error.cause === 503 ? ["the service is starting", ""] : ["link down, reconnecting", "bad"];
  });
  const paused = Boolean(shown?.feed.timeline.paused);
  const [text, style] = news ?? (paused ? ["paused", ""] : ["live", "good"]);
  show("link", text, `pill ${style}`);
  document.body.classList.toggle("stale", style === "bad" && !paused);
  await new Promise((resolve) => setTimeout((wake = () => resolve(true)), CHECK_MS));
}
