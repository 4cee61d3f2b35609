// One sensor on the page.

/** @import {Site, Status} from "./api.js" */
import { call, sensorUrl } from "./api.js";
import { drawBeam } from "./beam.js";
import { drawDoppler, drawMap, drawPast, hideDoppler, mapWindow, resetEchoes } from "./echoes.js";
import { Feed } from "./feed.js";
import { Latencies } from "./latency.js";
import { element, offer } from "./page.js";
import { showGoal, showSettings } from "./settings.js";
import { drawSky, skyView } from "./sky.js";
import { showStatus } from "./status.js";
import { chosenId, listTracks } from "./tracks.js";

const beams = element("beam", HTMLSelectElement);
const stage = element("stage", HTMLSelectElement);

/** @param {string} name */
export async function watchSensor(name) {
  const url = sensorUrl(name);
  /** @type {Site} */
  let site = await call(url);
  /** @type {Status | undefined} */
  let status;
  let drawnBeam = "";
  const latencies = new Latencies();
  /** @type {(ends: number[]) => number} */
  const middle = ([low, high]) => Number(((low + high) / 2).toFixed(2));
  offer(beams, [["all", "all"], ...site.beams.map((beam, i) => [`${i}: ${middle(beam.azimuth_deg)}°, ${middle(beam.elevation_deg)}°`, `${i}`])]);
  document.body.dataset.shows = site.surface ? "surface" : "plain";
  element("trade-panel", HTMLElement).hidden = !site.adjustable;
  skyView.reset();
  resetEchoes();

  async function fetchEchoes() {
    const { paused } = feed.timeline;
    beams.disabled = stage.disabled = Boolean(paused);
    drawPast(site, feed);
    if (paused) {
      if (paused.map) drawMap(paused.map, true, site, feed);
      return hideDoppler();
    }
    const part = mapWindow();
    drawMap(await call(`${url}/map?beam=${beams.value}&scene=${stage.value}${part}`), !part, site, feed);
    drawDoppler(await call(`${url}/doppler?track=${chosenId() || 0}`));
  }

  async function fetchBeam() {
    const beam = Number(beams.value) || 0;
    const key = `${status?.plan_id} ${beam} ${innerWidth} ${innerHeight}`;
    if (!site.surface || key === drawnBeam) return;
    const [changed, plan, pattern] = await Promise.all(["", "/plan", `/pattern?beam=${beam}`].map((part) => call(url + part)));
    if (!feed.working) return;
    site = changed;
    drawnBeam = key;
    showSettings(site);
    drawBeam(site, plan, beam, pattern);
  }

  /** @type {Feed} */
  const feed = new Feed(url, { scan_s: site.scan_s, placed: site.heading_deg !== undefined }, {
    draw() {
      listTracks(feed, site, site.heading_deg);
      drawSky(site, feed, Number(beams.value), status?.goal?.covered_m);
    },
    /** @param {Status} told */
    status(told) {
      status = told;
      showStatus(told);
      showGoal(told);
      latencies.add(told.latency_s);
      latencies.draw(site.guard_s);
    },
    fetch: () => fetchEchoes().then(fetchBeam),
  });
  return feed;
}
