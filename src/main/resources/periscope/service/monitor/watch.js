// One sensor on the page.

/** @import {Site, Status} from "./api.js" */
import { call, sensorUrl } from "./api.js";
import { clearBeam, drawBeam } from "./beam.js";
import { drawDoppler, drawMap, drawPast, hideDoppler, hideMap, mapWindow, resetEchoes } from "./echoes.js";
import { Feed } from "./feed.js";
import { Latencies } from "./latency.js";
import { element, offer } from "./page.js";
import { showGoal, showSettings } from "./settings.js";
import { drawSky, skyView } from "./sky.js";
import { showStatus } from "./status.js";
import { chosenId, listTracks } from "./tracks.js";

const beams = element("beam", HTMLSelectElement);
const stage = element("stage", HTMLSelectElement);

/**
 * @param {string} name
 * @param {boolean} connected
 */
export async function watchSensor(name, connected) {
  const url = sensorUrl(name);
  /** @type {Site} */
  let site = await call(connected ? url : `${url}/site`);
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
  clearBeam();
  latencies.draw(site.guard_s);
  if (connected) showSettings(site);

  /** @type {string[] | undefined} the beam and the stage that were chosen, while a kept frame shows others */
  let chosen;

  async function fetchEchoes() {
    const { paused, held } = feed.timeline;
    beams.disabled = stage.disabled = held || !connected;
    drawPast(site, feed);
    if (paused && !paused.frozen) {
      chosen ??= [beams.value, stage.value];
      [beams.value, stage.value] = ["all", "live"];
      if (paused.map) drawMap(paused.map, true, site, feed);
      else hideMap();
      hideDoppler();
    }
    if (held || !connected) return;
    [beams.value, stage.value] = chosen ?? [beams.value, stage.value];
    chosen = undefined;
    const part = mapWindow();
    const [map, doppler] = await Promise.all([`map?beam=${beams.value}&scene=${stage.value}${part}`, `doppler?track=${chosenId() || 0}`].map((route) => call(`${url}/${route}`)));
    if (!feed.working || feed.timeline.held) return;
    drawMap(map, !part, site, feed);
    drawDoppler(doppler);
  }

  async function fetchBeam() {
    const beam = Number(beams.value) || 0;
    const key = `${status?.plan_id} ${beam} ${innerWidth} ${innerHeight}`;
    if (!connected || !site.surface || key === drawnBeam) return;
    const [changed, plan, pattern] = await Promise.all(["", "/plan", `/pattern?beam=${beam}`].map((part) => call(url + part)));
    if (!feed.working) return;
    site = changed;
    drawnBeam = key;
    showSettings(site);
    drawBeam(site, plan, beam, pattern);
  }

  /** @type {Feed} */
  const feed = new Feed(url, { scan_s: site.scan_s, placed: site.heading_deg !== undefined, connected }, {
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
