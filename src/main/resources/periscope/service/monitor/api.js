// The service's JSON API, and the shapes of its answers.

/**
 * @typedef {{from: number, to: number, steps: number}} Axis
 * @typedef {{azimuth_deg: number[], elevation_deg: number[]}} Sector
 * @typedef {Sector & {kind: string, name: string, limit_db: number}} Region
 * @typedef {{name: string, surface: boolean, replay: boolean, adjustable: boolean, scan_s: number, guard_s: number,
 *   radar_share: number, origin_m: number[], transmitter_m: number[], turn_deg: number, tilt_deg: number,
 *   range_only: boolean, elements: number[], range_m: Axis, beams: Sector[],
 *   regions: Region[], goal: boolean, heading_deg?: number}} Site
 * @typedef {{statistic: number, range_m: number, azimuth_deg: number, elevation_deg: number}} Plot
 * @typedef {{id: string, score: number, position_m: number[], velocity_mps: number[],
 *   position_covariance_m2: number[], coasting: boolean, blade_rate_hz: number, kind: string, doubt: string,
 *   sensors: string[], range_only: boolean}} Track
 * @typedef {{time_ns: string, plots: Plot[], tracks: Track[]}} Report
 * @typedef {{p50: number, p99: number, worst: number}} Latency
 * @typedef {{name: string, processed: number, dropped: number, refused: number,
 *   deadline_misses: number, ring_fill: number, sum_rate_bits: number, plan_id: number,
 *   controller: string, site: string, state: string, radar_share?: number, goal?: Goal,
 *   radio?: RadioHealth, latency_s: Record<string, Latency>}} Status
 * @typedef {{rcs_m2: number, range_m: number, pd: number, covered_m: number, out_of_reach: boolean}} Goal
 * @typedef {{port: number, fusion: boolean, states: Record<string, string>,
 *   past: Record<string, {ended: boolean}>}} Service
 * @typedef {{id: string, position_m: number[], velocity_mps: number[]}} Fix
 * @typedef {{number: number, connection: number, time_ns: string, tracks: Fix[], levels_db: number[]}} Frame
 * @typedef {{name: string, position_m: number[], transmitter_m: number[], sector_m: number[][]}} Mast
 * @typedef {{location: {latitude_deg: number, longitude_deg: number, heading_deg: number}, scan_s: number,
 *   sensors: Mast[], tiles?: {url: string, credit: string}}} Layout
 * @typedef {{name: string, state: string, in_step: boolean, heading_deg: number, heading_sigma_deg: number,
 *   shift_m: number[], shift_sigma_m: number, range_offset_m: number, range_offset_sigma_m: number,
 *   samples: number, applied: boolean, doubt: string}} Member
 * @typedef {{phase_noise_deg: number, frequency_offset_hz: number, timing_jitter_s: number,
 *   blanked_share: number, nulled_directions: number}} RadioHealth
 * @typedef {{region: string, level_db: number, limit_db: number}} Level
 * @typedef {{ris_phases_rad: number[], gain_db: number, levels: Level[]}} Beam
 * @typedef {{id: string, settled: boolean, beams: Beam[]}} Plan
 * @typedef {{range_m: Axis, range_rate_mps: Axis, scene: string, levels_db: number[][]}} RangeMap
 * @typedef {{azimuth_deg: Axis, elevation_deg: Axis, levels_db: number[][]}} Pattern
 * @typedef {{time_ns: string[], doppler_hz?: Axis, levels_db: number[][]}} Doppler
 */

const PATIENCE_MS = 4000;

/** @param {string} sensor */
export function sensorUrl(sensor) {
  return `api/sensors/${encodeURIComponent(sensor)}`;
}

/**
 * Gets a route's JSON or, given a body, puts it. Throws the service's own words if it refuses, with the status as the cause.
 * @param {string} url
 * @param {object} [body]
 * @param {string} [method]
 * @returns {Promise<any>}
 */
export async function call(url, body, method = body ? "PUT" : "GET") {
  // A page that was opened with a password in its address may not fetch relative to that address.
  const response = await fetch(new URL(url, location.origin + location.pathname), {
    method,
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const json = await response.json();
  if (!response.ok) throw new Error(json.error, { cause: response.status });
  return json;
}
