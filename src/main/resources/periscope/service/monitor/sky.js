// One sensor's sky from above.

/** @import {Site} from "./api.js" */
/** @import {Feed} from "./feed.js" */
import { INK, Labels, REGION_INK, line, surface, ticks } from "./page.js";
import { RADIANS, bearing, choose, drawTracks, trackAt } from "./tracks.js";
import { View } from "./view.js";

const PLOT_SCANS = 20;
export const skyView = new View("sky");

/**
 * @param {Site} site
 * @param {Feed} feed
 * @param {number} beam the one to highlight
 * @param {number | undefined} covered the range out to which a goal is met
 */
export function drawSky(site, feed, beam, covered) {
  const { pen, width, height } = surface("sky");
  const labels = new Labels(pen);
  const far = site.range_m.to;
  const widest = Math.min(90, Math.max(...site.beams.flatMap((sector) => sector.azimuth_deg.map(Math.abs))) + 2);
  const whole = Math.min((height - 58) / far, (width / 2 - 8) / (far * Math.sin(widest * RADIANS)));
  skyView.box = { x: 0, y: 0, w: width, h: height };
  const scale = whole * skyView.zoom;
  const foot = skyView.pixel(0.5, Math.min(height - 18, (height + far * whole) / 2 + 14) / height);
  /** @type {(range: number, azimuth: number) => number[]} */
  const polar = (range, azimuth) => [foot[0] + scale * range * Math.sin(azimuth * RADIANS), foot[1] - scale * range * Math.cos(azimuth * RADIANS)];
  /** @type {(position: number[]) => number[]} */
  const place = ([x, y]) => [foot[0] + scale * (x - site.origin_m[0]), foot[1] - scale * (y - site.origin_m[1])];
  /** @type {(azimuths: number[], from: number, to: number, ink: string) => void} */
  const wedge = ([left, right], from, to, ink) => {
    pen.beginPath();
    pen.arc(foot[0], foot[1], to * scale, (left - 90) * RADIANS, (right - 90) * RADIANS);
    pen.arc(foot[0], foot[1], from * scale, (right - 90) * RADIANS, (left - 90) * RADIANS, true);
    pen.fillStyle = ink;
    pen.fill();
  };
  /** @type {(range: number, half: number) => number[][]} */
  const arc = (range, half) => Array.from({ length: 121 }, (_, i) => polar(range, half * (i / 60 - 1)));
  /** @type {(azimuth: number) => string} */
  const direction = (azimuth) => (site.heading_deg === undefined ? `${Math.round(azimuth)}°` : bearing(site.heading_deg + azimuth));

  const regions = site.regions.filter(({ kind }) => kind in REGION_INK);
  const rings = ticks(far / 100, far, 5 * Math.min(skyView.zoom, 10));
  const turned = site.heading_deg ?? 0;
  const spokes = ticks(turned - Math.max(widest, 45), turned + Math.max(widest, 45), 9).map((degrees) => degrees - turned);
  site.beams.forEach((sector, i) => wedge(sector.azimuth_deg, site.range_m.from, far, i === beam ? "#5cc8ff22" : i % 2 ? "#5cc8ff08" : "#5cc8ff10"));
  regions.forEach((region) => wedge(region.azimuth_deg, 0, 0.42 * far, `${REGION_INK[region.kind]}24`));
  rings.forEach((range) => line(pen, arc(range, 90), INK.grid));
  spokes.forEach((azimuth) => line(pen, [polar(0.96 * far, azimuth), polar(1.01 * far, azimuth)], INK.dim));
  if (covered !== undefined) line(pen, arc(Math.min(covered, far), widest), INK.good, 1.2, [6, 4]);

  drawPlots(pen, polar, feed);
  drawTracks(labels, place, feed);
  labels.at(feed.scans.at(-1)?.truth.length ? "dots: plots · green: tracks, 2σ · dashed: the truth" : "dots: plots · green: tracks, 2σ", [width / 2, height - 6]);
  if (covered !== undefined) labels.beside(`covered to ${covered.toFixed(0)} m`, polar(Math.min(covered, far), widest), INK.good);
  spokes.forEach((azimuth) => labels.at(direction(azimuth), polar(far + 14 / scale, azimuth)));
  regions.forEach(({ name, kind, azimuth_deg: [left, right] }) => labels.beside(name, polar(0.42 * far, (left + right) / 2), REGION_INK[kind]));
  rings.forEach((range) => labels.at(`${range} m`, [foot[0], foot[1] - scale * range + 8]));

  skyView.redraw = () => feed.redraw();
  skyView.click = (pixel) => choose(trackAt(feed, place, pixel)?.id);
  skyView.describe = (pixel) => {
    const [right, ahead] = [(pixel[0] - foot[0]) / scale, (foot[1] - pixel[1]) / scale];
    const track = trackAt(feed, place, pixel);
    return `${track ? `#${track.id}: ` : ""}${Math.hypot(right, ahead).toFixed(1)} m over the ground, ${direction(Math.atan2(right, ahead) / RADIANS)}`;
  };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {(range: number, azimuth: number) => number[]} polar
 * @param {Feed} feed
 */
function drawPlots(pen, polar, { scans }) {
  pen.fillStyle = INK.plot;
  scans.slice(-PLOT_SCANS).forEach(({ report }, i, recent) => {
    const fade = 1 - (recent.length - 1 - i) / PLOT_SCANS;
    for (const plot of report.plots) {
      // Most plots are noise just above the threshold, so brightness goes by strength.
      const strength = Math.max(0.1, Math.min(1, (plot.statistic - 3.5) / 9));
      const [x, y] = polar(plot.range_m * Math.cos(plot.elevation_deg * RADIANS), plot.azimuth_deg);
      pen.globalAlpha = fade * strength;
      pen.fillRect(x - 0.8 - strength, y - 0.8 - strength, 1.6 + 2 * strength, 1.6 + 2 * strength);
    }
  });
  pen.globalAlpha = 1;
}
