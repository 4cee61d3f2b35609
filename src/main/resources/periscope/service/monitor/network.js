// The joint picture: all sites, their sectors and the fused tracks on a map. Without tiles it needs no network.

/** @import {Layout, Mast, Member} from "./api.js" */
import { call } from "./api.js";
import { Feed } from "./feed.js";
import { RADIANS } from "./geometry.js";
import { INK, Labels, fill, line, make, row, surface, ticks } from "./page.js";
import { choose, drawTransmitter, drawTracks, listTracks, trackAt } from "./tracks.js";
import { showTip } from "./view.js";

const EQUATOR_M = 6378137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;
const MOST_ZOOM = 22;
const ORIGIN = { origin_m: [0, 0, 0], transmitter_m: [0, 0, 0], turn_deg: 0, tilt_deg: 0 };

/** @type {L.Map | undefined} */
let map;

/**
 * Returns the way from the fused frame to latitude and longitude. It is good to a metre within 30 km.
 * @param {Layout["location"]} origin
 */
function onEarth({ latitude_deg, longitude_deg, heading_deg }) {
  const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude_deg * RADIANS) ** 2;
  const across = EQUATOR_M / Math.sqrt(flattening);
  const along = (across * (1 - ECCENTRICITY_SQUARED)) / flattening;
  const [sin, cos] = [Math.sin(heading_deg * RADIANS), Math.cos(heading_deg * RADIANS)];
  return (/** @type {number[]} */ [x, y]) => {
    const [east, north] = [x * cos + y * sin, y * cos - x * sin];
    const latitude = latitude_deg + (north - (east * east * Math.tan(latitude_deg * RADIANS)) / (2 * across)) / along / RADIANS;
    return L.latLng(latitude, longitude_deg + east / (across * Math.cos(latitude * RADIANS)) / RADIANS);
  };
}

/** @param {Mast | undefined} mast */
function poseOf(mast) {
  if (!mast) return ORIGIN;
  const [x, y] = mast.sector_m[Math.floor(mast.sector_m.length / 2)].map((value, i) => value - mast.position_m[i]);
  return { origin_m: mast.position_m, transmitter_m: mast.transmitter_m, turn_deg: Math.atan2(x, y) / RADIANS, tilt_deg: 0 };
}

/** @param {Member} member */
function describe(member) {
  /** @type {(value: number, sigma: number) => string} */
  const estimate = (value, sigma) => (member.samples ? `${value.toFixed(2)} ± ${sigma.toFixed(2)}` : "–");
  const made = row([
    member.name, member.in_step ? "fused" : member.state === "scanning" ? "out of step" : member.state,
    estimate(member.heading_deg, member.heading_sigma_deg), estimate(Math.hypot(...member.shift_m), member.shift_sigma_m),
    estimate(member.range_offset_m, member.range_offset_sigma_m), member.applied ? "yes" : "no",
  ]);
  made.cells[1].className = member.in_step ? "good" : "bad";
  if (!member.doubt) return [made];
  const doubt = row([member.doubt]);
  Object.assign(doubt.cells[0], { colSpan: made.cells.length, className: "warn prose" });
  return [made, doubt];
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {L.Map} earth
 */
function drawGraticule(pen, earth) {
  const bounds = earth.getBounds();
  const { x: width, y: height } = earth.getSize();
  /** @type {(from: number, to: number, count: number) => number[]} */
  const round = (from, to, count) => ticks(from - Math.floor(from), to - Math.floor(from), count).map((part) => Number((Math.floor(from) + part).toFixed(7)));
  /** @type {[string, number[]][]} */
  const names = [];
  for (const latitude of round(bounds.getSouth(), bounds.getNorth(), height / 130)) {
    const { y } = earth.latLngToContainerPoint([latitude, bounds.getWest()]);
    line(pen, [[0, y], [width, y]], INK.grid);
    names.push([`${Math.abs(latitude)}° ${latitude < 0 ? "S" : "N"}`, [width - 40, y - 7]]);
  }
  for (const longitude of round(bounds.getWest(), bounds.getEast(), width / 150)) {
    const { x } = earth.latLngToContainerPoint([bounds.getNorth(), longitude]);
    line(pen, [[x, 0], [x, height]], INK.grid);
    names.push([`${Math.abs(longitude)}° ${longitude < 0 ? "W" : "E"}`, [x, 8]]);
  }
  return names;
}

export async function watchNetwork() {
  /** @type {Layout} */
  const layout = await call("api/fusion");
  const locate = onEarth(layout.location);
  /** @type {Member[]} */
  let members = [];
  document.body.dataset.shows = "network";
  map?.remove();
  // The picture is drawn over the map, and could not follow an animated zoom.
  const earth = (map = L.map("earth", { zoomAnimation: false, zoomSnap: 0.25, maxZoom: MOST_ZOOM, attributionControl: false }));
  earth.fitBounds(L.latLngBounds(layout.sensors.flatMap(({ position_m, transmitter_m, sector_m }) => [position_m, transmitter_m, ...sector_m].map(locate))), { padding: [24, 24] });
  L.control.scale({ imperial: false }).addTo(earth);
  if (layout.tiles) {
    L.tileLayer(layout.tiles.url, { maxNativeZoom: 19, maxZoom: MOST_ZOOM }).addTo(earth);
    L.control.attribution({ prefix: make("span", layout.tiles.credit).innerHTML }).addTo(earth);
  }
  /** @type {(position: number[]) => number[]} */
  const place = (position) => {
    const { x, y } = earth.project(locate(position)).subtract(earth.getPixelBounds().getTopLeft());
    return [x, y];
  };

  function draw() {
    const labels = new Labels(surface("overlay").pen);
    const { pen } = labels;
    const graticule = drawGraticule(pen, earth);
    const inks = layout.sensors.map(({ name }) => (members.find((member) => member.name === name)?.in_step === false ? INK.bad : INK.plot));
    layout.sensors.forEach(({ position_m, transmitter_m, sector_m }, i) => {
      drawTransmitter(labels, place(position_m), place(transmitter_m), inks[i]);
      const [x, y] = place(position_m);
      line(pen, [position_m, ...sector_m, position_m].map(place), `${inks[i]}70`);
      pen.fillStyle = `${inks[i]}14`;
      pen.fill();
      line(pen, [[x, y - 6], [x + 5, y + 4], [x - 5, y + 4], [x, y - 6]], inks[i], 2);
      labels.spare([x, y]);
    });
    listTracks(feed, ORIGIN, layout.location.heading_deg);
    drawTracks(labels, place, feed, ({ sensors }) => poseOf(layout.sensors.find(({ name }) => sensors.includes(name))));
    layout.sensors.forEach(({ name, position_m }, i) => labels.beside(name, place(position_m), inks[i]));
    graticule.forEach(([text, at]) => labels.at(text, at));
  }

  /** @type {Feed} */
  const feed = new Feed("api/fusion", { scan_s: layout.scan_s, placed: true, connected: true }, {
    draw,
    /** @param {{sensors: Member[]}} status */
    status({ sensors }) {
      members = sensors;
      fill("members", sensors.flatMap(describe));
    },
    fetch: async () => {},
  });
  earth.on("move zoom resize", () => feed.redraw());
  earth.on("click", ({ containerPoint: { x, y } }) => choose(trackAt(feed, place, [x, y])?.id));
  earth.on("mousemove", ({ latlng, originalEvent }) => showTip(`${latlng.lat.toFixed(6)}°, ${latlng.lng.toFixed(6)}°`, originalEvent));
  earth.on("mouseout", ({ originalEvent }) => showTip("", originalEvent));
  return feed;
}
