// Tracks: as markers from above, as a table, and the chosen one's history.

/** @import {Fix, Track} from "./api.js" */
/** @import {Feed} from "./feed.js" */
/** @import {Pose} from "./geometry.js" */
/** @import {Labels} from "./page.js" */
import { recall, remember } from "./address.js";
import { RADIANS, ellipse, polarOf } from "./geometry.js";
import { INK, element, fill, label, line, offer, row, seconds, show, surface } from "./page.js";
import { distance } from "./view.js";

const TRAIL_FRAMES = 35;
const REACH_PX = 18;
const chosen = element("track", HTMLSelectElement);

// The rows are made anew with each report, so a click would rarely end on the one where it began.
element("tracks", HTMLElement).addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element) choose(target.closest("tr")?.cells[0].textContent?.slice(1));
});

export function chosenId() {
  return chosen.value;
}

/** @param {string | undefined} id */
export function choose(id) {
  chosen.value = id ?? chosen.value;
  remember("track", chosen.value);
}

chosen.onchange = () => choose(chosen.value);

/** @param {number} degrees */
export function bearing(degrees) {
  return `${((Math.round(degrees) % 360) + 360) % 360}`.padStart(3, "0") + "°";
}

/**
 * Returns the track whose marker is under the pointer.
 * @param {Feed} feed
 * @param {(position: number[]) => number[]} place
 * @param {number[]} pixel
 */
export function trackAt(feed, place, pixel) {
  /** @type {(track: Track) => number} */
  const off = (track) => distance(place(track.position_m), pixel);
  return feed.tracks.filter((track) => off(track) < REACH_PX).sort((a, b) => off(a) - off(b)).at(0);
}

/**
 * Draws the true paths of a simulation, and each track with its trail, its error and a second of its velocity.
 * @param {Labels} labels
 * @param {(position: number[]) => number[]} place
 * @param {Feed} feed
 * @param {(track: Track) => Pose} poseOf of the sensor that sees a track
 */
export function drawTracks(labels, place, feed, poseOf) {
  const { pen } = labels;
  drawTruth(pen, place, feed);
  const { past } = feed.timeline;
  /** @type {(id: string, frames: number) => number[][]} */
  const trail = (id, frames) => past.slice(-frames).flatMap(({ tracks }) => tracks.filter((fix) => fix.id === id).map((fix) => place(fix.position_m)));
  if (!feed.tracks.some(({ id, range_only }) => range_only && id === chosen.value)) line(pen, trail(chosen.value, Infinity), `${INK.plot}b0`, 1.2);
  for (const track of feed.tracks) {
    const ink = track.doubt ? INK.bad : track.coasting ? INK.warn : INK.good;
    if (track.range_only) {
      line(pen, ellipse(poseOf(track), polarOf(track, poseOf(track)).range).map(place), ink, 2, [8, 5]);
      continue;
    }
    const [x, y] = place(track.position_m);
    line(pen, [...trail(track.id, TRAIL_FRAMES), [x, y]], `${INK.good}90`, 1.6);
    const [xx, xy, , , yy] = track.position_covariance_m2;
    const [a, b] = [Math.sqrt(xx), xy / Math.sqrt(xx)];
    const c = Math.sqrt(Math.max(0, yy - b * b));
    pen.beginPath();
    for (let turn = 0; turn < 360; turn += 15) {
      const [u, v] = [2 * Math.cos(turn * RADIANS), 2 * Math.sin(turn * RADIANS)];
      const [edgeX, edgeY] = place([track.position_m[0] + a * u, track.position_m[1] + b * u + c * v]);
      pen.lineTo(edgeX, edgeY);
    }
    pen.fillStyle = `${ink}40`;
    pen.fill();
    line(pen, [[x, y], place(track.position_m.map((value, i) => value + track.velocity_mps[i]))], ink, 1.5);
    line(pen, [[x, y - 5], [x + 5, y], [x, y + 5], [x - 5, y], [x, y - 5]], ink, 2);
    labels.spare([x, y]);
  }
  for (const track of feed.tracks) {
    const motion = track.range_only ? "range only" : `${Math.hypot(...track.velocity_mps).toFixed(0)} m/s`;
    labels.beside(`#${track.id}  ${motion} ${track.kind}`.trim(), place(track.position_m), track.id === chosen.value ? INK.plot : INK.text);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {(position: number[]) => number[]} place
 * @param {Feed} feed
 */
function drawTruth(pen, place, { scans }) {
  // A true path that leaps so far from one scan to the next has started again.
  const JUMP_M = 10;
  for (const now of scans.at(-1)?.truth ?? []) {
    const path = [now];
    for (const { truth } of scans.toReversed()) {
      const last = path[path.length - 1];
      const [before] = truth.toSorted((a, b) => distance(a, last) - distance(b, last));
      if (!before || distance(before, last) > JUMP_M) break;
      path.push(before);
    }
    line(pen, path.map(place), "#ffffff90", 1, [3, 4]);
  }
}

/**
 * Fills the table, the list to choose from, and the chosen track's history.
 * @param {Feed} feed
 * @param {Pose} pose what range and direction count from
 * @param {number | undefined} heading the bearing of +y, if it is known
 */
export function listTracks(feed, pose, heading) {
  show("direction", heading === undefined ? "Azimuth" : "Bearing");
  fill("tracks", feed.tracks.map((track) => {
    const { range, azimuth } = polarOf(track, pose);
    const sigma = Math.sqrt(track.position_covariance_m2[0] + track.position_covariance_m2[4]);
    const made = row([
      `#${track.id}`, track.doubt ? "doubtful" : track.coasting ? "coasting" : "held", range.toFixed(1),
      track.range_only ? "unknown" : heading === undefined ? `${azimuth.toFixed(1)}°` : bearing(heading + azimuth),
      ...[track.position_m[2], Math.hypot(...track.velocity_mps), sigma].map((figure, i) => (track.range_only && i !== 1 ? "–" : figure.toFixed(1))),
      track.score.toFixed(0), track.blade_rate_hz ? track.blade_rate_hz.toFixed(0) : "–", track.kind || "–",
      ...(track.sensors.length ? [track.sensors.join(", ")] : []),
    ]);
    made.classList.toggle("chosen", track.id === chosen.value);
    return made;
  }));
  // A track that has ended stays chosen, so that its history can be read.
  const recent = [...feed.tracks, ...feed.timeline.past.slice(-TRAIL_FRAMES).flatMap(({ tracks }) => tracks)].map(({ id }) => id);
  offer(chosen, [...new Set([...recent, chosen.value, recall("track")])].filter(Boolean).sort((a, b) => Number(a) - Number(b)).map((id) => [`#${id}`, id]));
  if (recall("track") && chosen.value !== recall("track")) chosen.value = recall("track");
  drawHistory(feed, pose);
}

export function forgetTracks() {
  offer(chosen, []);
  remember("track", "");
  element("tracks", HTMLElement).replaceChildren();
}

/**
 * @param {Feed} feed
 * @param {Pose} pose
 */
function drawHistory(feed, pose) {
  const { pen, width, height } = surface("history");
  const fixes = feed.timeline.past.flatMap(({ time_ns, tracks }) => tracks.filter(({ id }) => id === chosen.value).map((fix) => ({ at: seconds(time_ns), fix })));
  const span = fixes.length ? fixes[fixes.length - 1].at - fixes[0].at : 0;
  show("followed", span ? `followed for ${span.toFixed(1)} s` : "");
  if (!span) return label(pen, "Click a track to see its history", [width / 2, height / 2], "center");
  /** @type {[string, (fix: Fix) => number][]} */
  const curves = [["Range (m)", (fix) => polarOf(fix, pose).range], ["Height (m)", (fix) => fix.position_m[2]], ["Speed (m/s)", (fix) => Math.hypot(...fix.velocity_mps)]];
  const band = (height - 14) / curves.length;
  curves.forEach(([name, of], i) => {
    const values = fixes.map(({ fix }) => of(fix));
    const [low, high] = [Math.floor(values.reduce((a, b) => Math.min(a, b))), Math.floor(values.reduce((a, b) => Math.max(a, b))) + 1];
    const [top, bottom] = [i * band + 16, (i + 1) * band - 6];
    for (const [level, y] of [[high, top], [low, bottom]]) {
      line(pen, [[34, y], [width, y]], INK.grid);
      label(pen, `${level}`, [30, y], "right");
    }
    line(pen, fixes.map(({ at }, k) => [34 + ((width - 34) * (at - fixes[0].at)) / span, bottom - ((bottom - top) * (values[k] - low)) / (high - low)]), INK.plot, 1.4);
    label(pen, name, [width, top - 8], "right");
  });
  label(pen, `${(fixes[0].at - feed.time).toFixed(0)} s`, [34, height - 6], "left");
  label(pen, `${Math.round(fixes[0].at + span - feed.time)} s`, [width, height - 6], "right");
}

/**
 * Draws a transmitter that stands apart from its receiver, and the baseline between them.
 * @param {Labels} labels
 * @param {number[]} receiver
 * @param {number[]} transmitter
 * @param {string} ink
 */
export function drawTransmitter(labels, receiver, transmitter, ink) {
  if (distance(receiver, transmitter) === 0) return;
  const [x, y] = transmitter;
  line(labels.pen, [receiver, transmitter], `${ink}90`, 1, [2, 4]);
  line(labels.pen, [[x - 5, y - 5], [x + 5, y - 5], [x + 5, y + 5], [x - 5, y + 5], [x - 5, y - 5]], ink, 2);
  labels.beside("transmitter", transmitter, ink);
}
