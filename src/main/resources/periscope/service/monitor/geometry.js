// A sensor's ranges and directions as places of its site, and back. A range is half of what the way over a body adds to the direct way.

/** @import {Fix} from "./api.js" */

/** @typedef {{origin_m: number[], transmitter_m: number[], turn_deg: number, tilt_deg: number}} Pose */

export const RADIANS = Math.PI / 180;

/** @type {(a: number[], b: number[]) => number[]} */
const minus = (a, b) => a.map((value, i) => value - b[i]);

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** @param {Pose} pose */
export function baselineOf(pose) {
  return Math.hypot(...minus(pose.transmitter_m, pose.origin_m));
}

/**
 * Returns the place at a range, in a direction of the site.
 * @param {Pose} pose
 * @param {number} range
 * @param {number} azimuth
 */
export function placeAt(pose, range, azimuth, elevation = 0) {
  const level = Math.cos(elevation * RADIANS);
  const towards = [level * Math.sin(azimuth * RADIANS), level * Math.cos(azimuth * RADIANS), Math.sin(elevation * RADIANS)];
  const baseline = baselineOf(pose);
  const way = 2 * range + baseline;
  const far = range && (way ** 2 - baseline ** 2) / (2 * (way - dot(minus(pose.transmitter_m, pose.origin_m), towards)));
  return pose.origin_m.map((value, i) => value + far * towards[i]);
}

/**
 * Returns the site's azimuth and elevation of one of the panel's directions.
 * @param {Pose} pose
 * @param {number} azimuth
 * @param {number} elevation
 * @returns {[number, number]}
 */
export function inSite({ turn_deg, tilt_deg }, azimuth, elevation) {
  const level = Math.cos(elevation * RADIANS);
  const [across, ahead, up] = [level * Math.sin(azimuth * RADIANS), level * Math.cos(azimuth * RADIANS), Math.sin(elevation * RADIANS)];
  const [sin, cos] = [Math.sin(tilt_deg * RADIANS), Math.cos(tilt_deg * RADIANS)];
  return [turn_deg + Math.atan2(across, ahead * cos - up * sin) / RADIANS, Math.asin(ahead * sin + up * cos) / RADIANS];
}

/**
 * @param {Fix} fix
 * @param {Pose} pose
 */
export function polarOf({ position_m, velocity_mps }, pose) {
  const legs = [pose.origin_m, pose.transmitter_m].map((end) => minus(position_m, end));
  const [back, out] = legs.map((leg) => Math.hypot(...leg));
  return {
    range: (back + out - baselineOf(pose)) / 2,
    rate: (dot(legs[0], velocity_mps) / back + dot(legs[1], velocity_mps) / out) / 2,
    azimuth: Math.atan2(legs[0][0], legs[0][1]) / RADIANS,
  };
}

/**
 * Returns a part of a range's ellipse on the ground.
 * @param {Pose} pose
 * @param {number} range
 * @param {number[]} azimuths of the site, from left to right
 */
export function ellipse(pose, range, [left, right] = [pose.turn_deg - 90, pose.turn_deg + 90]) {
  return Array.from({ length: 121 }, (_, i) => placeAt(pose, range, left + ((right - left) * i) / 120));
}
