// A sensor's echoes: the range-Doppler map, range against time, and a track's Doppler against time.

/** @import {Axis, Doppler, RangeMap, Site} from "./api.js" */
/** @import {Feed} from "./feed.js" */
import { polarOf } from "./geometry.js";
import { Heat } from "./heat.js";
import { INK, Labels, line, seconds } from "./page.js";
import { chosenId } from "./tracks.js";

const PAST_S = 60;
const FRAME_S = 0.18;
const MOST_COLUMNS = 1000;
const LEVEL = ["Over noise", "dB"];

const map = new Heat("map", [["Range", "m"], ["Range rate", "m/s"], LEVEL]);
const past = new Heat("past", [["Time", "s"], ["Range", "m"], LEVEL]);
const doppler = new Heat("doppler", [["Time", "s"], ["Doppler", "kHz"], LEVEL]);

/** @type {Axis[] | undefined} */
let wholeMap;

/** @param {number[][]} levels */
function peakOf(levels) {
  return Math.max(...levels.map((cells) => Math.max(...cells.filter((level) => !Number.isNaN(level)))));
}

/**
 * A fixed scale above the noise, so that one strong return cannot darken the rest.
 * @param {number} peak
 */
function scaleFor(peak, follows = peak > 45) {
  const top = follows ? Math.max(20, 10 * Math.ceil(peak / 10)) : 20;
  return [Math.max(0, top - 50), top];
}

export function resetEchoes() {
  wholeMap = undefined;
  for (const heat of [map, past, doppler]) {
    heat.clear("");
    heat.view.reset();
  }
}

/** Returns the query for the part of the map that is in view, which the service then thins less. */
export function mapWindow() {
  const [ranges, rates] = map.window().map((ends) => ends.map((end) => end.toFixed(4)).join());
  return wholeMap && map.view.zoom > 1 ? `&range_m=${ranges}&range_rate_mps=${rates}` : "";
}

/**
 * @param {RangeMap} picture
 * @param {boolean} whole
 * @param {Site} site
 * @param {Feed} feed
 */
export function drawMap(picture, whole, site, feed) {
  const axes = [picture.range_m, picture.range_rate_mps];
  wholeMap = whole ? axes : wholeMap;
  const tracks = picture.scene === "fixed" ? [] : feed.tracks;
  map.draw({
    levels: picture.levels_db, axes, whole: wholeMap, scale: scaleFor(peakOf(picture.levels_db), picture.scene !== "live" || undefined),
    marks(pen, place) {
      const labels = new Labels(pen);
      for (const track of tracks) {
        const { range, rate } = polarOf(track, site);
        const [x, y] = place(range, rate);
        line(pen, [[x - 8, y - 8], [x + 8, y - 8], [x + 8, y + 8], [x - 8, y + 8], [x - 8, y - 8]], INK.bad, track.id === chosenId() ? 2.5 : 1.5);
        labels.beside(`#${track.id}`, [x, y]);
      }
    },
  });
}

/**
 * Shows the minute before now or, while paused, the minute around then; of a replay, all since its start. A click goes to its time.
 * @param {Site} site
 * @param {Feed} feed
 */
export function drawPast(site, feed) {
  const { take: frames, rangeAxis } = feed.timeline;
  if (!rangeAxis || !frames.length) return past.clear("No scan yet");
  const [first, newest] = [frames[0], frames[frames.length - 1]].map(({ time_ns }) => seconds(time_ns));
  const kept = Math.abs(newest - first);
  const step = site.replay ? Math.max(site.scan_s, kept / MOST_COLUMNS) : site.scan_s * Math.ceil((FRAME_S - 0.005) / site.scan_s);
  const span = site.replay ? Math.max(step, kept) : Math.max(10, Math.min(PAST_S * Math.max(1, step), kept));
  const now = feed.timeline.paused ? feed.time : newest;
  const zero = site.replay ? first : newest;
  const end = site.replay ? span : Math.min(0, Math.max(now + span / 2, first + span) - newest);
  const time = { from: end - span, to: end, steps: Math.round(span / step) + 1 };
  const shown = frames.filter(({ time_ns }) => Math.abs(seconds(time_ns) - zero - end + span / 2) <= span / 2 + step);
  const levels = Array.from({ length: rangeAxis.steps }, () => Array(time.steps).fill(NaN));
  /** @type {Map<string, number[][]>} */
  const paths = new Map();
  for (const frame of shown) {
    const at = seconds(frame.time_ns) - zero;
    const column = Math.round(((at - time.from) / span) * (time.steps - 1));
    // Each frame also fills the next column, which rounding may have left empty.
    frame.levels_db.forEach((level, range) => levels[range]?.fill(level, Math.max(0, column), Math.max(0, column + 2)));
    for (const fix of frame.tracks) {
      if (!paths.has(fix.id)) paths.set(fix.id, []);
      paths.get(fix.id)?.push([at, polarOf(fix, site).range]);
    }
  }
  past.view.click = (pixel) => feed.timeline.goTo(zero + past.valuesAt(pixel)[0]);
  past.draw({
    levels, axes: [time, rangeAxis], scale: scaleFor(peakOf(levels)).map((level) => level + 5),
    marks(pen, place) {
      paths.forEach((path, id) => line(pen, path.map(([x, y]) => place(x, y)), id === chosenId() ? INK.bad : "#ffffffb0", 1));
      if (feed.timeline.paused) line(pen, [rangeAxis.from, rangeAxis.to].map((range) => place(now - zero, range)), INK.warn, 1.5);
    },
  });
}

/** @param {Doppler} history */
export function drawDoppler({ time_ns, doppler_hz, levels_db }) {
  if (!doppler_hz) return doppler.clear("No spectrum: only the eight strongest firm tracks have one");
  const time = { from: seconds(time_ns[0]) - seconds(time_ns[time_ns.length - 1]), to: 0, steps: time_ns.length };
  const top = Math.max(20, 10 * Math.round(peakOf(levels_db) / 10));
  const kilohertz = { from: doppler_hz.from / 1000, to: doppler_hz.to / 1000, steps: doppler_hz.steps };
  doppler.draw({ levels: levels_db[0].map((_, cell) => levels_db.map((cells) => cells[cell])), axes: [time, kilohertz], scale: [Math.max(0, top - 40), top] });
}

export function hideMap() {
  map.clear("The map of this scan is no longer kept");
}

export function hideDoppler() {
  doppler.clear("Spectra are shown only live");
}
