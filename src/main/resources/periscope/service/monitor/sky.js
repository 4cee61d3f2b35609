// One sensor's sky from above.

/** @import {Plot, Sector, Site} from "./api.js" */
/** @import {Feed} from "./feed.js" */
import { RADIANS, baselineOf, ellipse, inSite, placeAt } from "./geometry.js";
import { INK, Labels, REGION_INK, line, surface, ticks } from "./page.js";
import { bearing, choose, drawTracks, drawTransmitter, trackAt } from "./tracks.js";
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
  /** @type {(sector: Sector) => number[]} */
  const spanOf = ({ azimuth_deg, elevation_deg: [low, high] }) => azimuth_deg.map((azimuth) => inSite(site, azimuth, (low + high) / 2)[0]);
  const sectors = site.range_only ? [[site.turn_deg - 90, site.turn_deg + 90]] : site.beams.map(spanOf);
  const span = [Math.min(...sectors.flat()) - 2, Math.max(...sectors.flat()) + 2];
  const outline = [site.origin_m, site.transmitter_m, ...ellipse(site, far, span)];
  const [[west, east], [south, north]] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...outline.map((point) => point[axis]))));
  skyView.box = { x: 0, y: 0, w: width, h: height };
  const scale = Math.min((height - 58) / (north - south), (width - 60) / (east - west)) * skyView.zoom;
  const middle = skyView.pixel(0.5, 0.5);
  /** @type {(position: number[]) => number[]} */
  const place = ([x, y]) => [middle[0] + scale * (x - (west + east) / 2), middle[1] - scale * (y - (south + north) / 2)];
  const foot = place(site.origin_m);
  /** @type {(range: number, azimuth: number, elevation?: number) => number[]} */
  const polar = (range, azimuth, elevation) => place(placeAt(site, range, azimuth, elevation));
  /** @type {(range: number, azimuths?: number[]) => number[][]} */
  const arc = (range, azimuths) => ellipse(site, range, azimuths).map(place);
  /** @type {(azimuths: number[], from: number, to: number, ink: string) => void} */
  const wedge = (azimuths, from, to, ink) => {
    line(pen, [...arc(to, azimuths), ...arc(from, azimuths).reverse()], "#0000");
    pen.fillStyle = ink;
    pen.fill();
  };
  /** @type {(azimuth: number) => string} */
  const direction = (azimuth) => (site.heading_deg === undefined ? `${Math.round(azimuth)}°` : bearing(site.heading_deg + azimuth));

  const regions = site.regions.filter(({ kind }) => kind in REGION_INK);
  const rings = ticks(far / 100, far, 5 * Math.min(skyView.zoom, 10));
  const around = baselineOf(site) ? [-180, 180] : undefined;
  const turned = site.heading_deg ?? 0;
  const [leftmost, rightmost] = [Math.min(span[0], site.turn_deg - 45), Math.max(span[1], site.turn_deg + 45)];
  const spokes = site.range_only ? [] : ticks(turned + leftmost, turned + rightmost, 9).map((degrees) => degrees - turned);
  sectors.forEach((sector, i) => wedge(sector, site.range_m.from, far, i === beam ? "#5cc8ff22" : i % 2 ? "#5cc8ff08" : "#5cc8ff10"));
  regions.forEach((region) => wedge(spanOf(region), 0, 0.42 * far, `${REGION_INK[region.kind]}24`));
  rings.forEach((range) => line(pen, arc(range, around), INK.grid));
  spokes.forEach((azimuth) => line(pen, [polar(0.96 * far, azimuth), polar(1.01 * far, azimuth)], INK.dim));
  if (covered !== undefined) line(pen, arc(Math.min(covered, far), span), INK.good, 1.2, [6, 4]);

  if (!site.range_only) drawPlots(pen, (plot) => polar(plot.range_m, ...inSite(site, plot.azimuth_deg, plot.elevation_deg)), feed);
  drawTracks(labels, place, feed, () => site);
  drawTransmitter(labels, foot, place(site.transmitter_m), INK.plot);
  const legend = site.range_only ? "no bearings: a track is somewhere on its arc" : "dots: plots · green: tracks, 2σ";
  labels.at(feed.scans.at(-1)?.truth.length ? `${legend} · dashed: the truth` : legend, [width / 2, height - 6]);
  if (covered !== undefined) labels.beside(`covered to ${covered.toFixed(0)} m`, polar(Math.min(covered, far), span[1]), INK.good);
  spokes.forEach((azimuth) => labels.at(direction(azimuth), polar(far + 14 / scale, azimuth)));
  regions.forEach((region) => labels.beside(region.name, polar(0.42 * far, (spanOf(region)[0] + spanOf(region)[1]) / 2), REGION_INK[region.kind]));
  rings.forEach((range) => labels.at(`${range} m`, polar(range - 8 / scale, site.turn_deg)));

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
 * @param {(plot: Plot) => number[]} place
 * @param {Feed} feed
 */
function drawPlots(pen, place, { scans }) {
  pen.fillStyle = INK.plot;
  scans.slice(-PLOT_SCANS).forEach(({ report }, i, recent) => {
    const fade = 1 - (recent.length - 1 - i) / PLOT_SCANS;
    for (const plot of report.plots) {
      // Most plots are noise just above the threshold, so brightness goes by strength.
      const strength = Math.max(0.1, Math.min(1, (plot.statistic - 3.5) / 9));
      const [x, y] = place(plot);
      pen.globalAlpha = fade * strength;
      pen.fillRect(x - 0.8 - strength, y - 0.8 - strength, 1.6 + 2 * strength, 1.6 + 2 * strength);
    }
  });
  pen.globalAlpha = 1;
}
