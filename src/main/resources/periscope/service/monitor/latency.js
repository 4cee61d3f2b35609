// Latency over the last minute against the guard time, and each stage's lately.

/** @import {Latency} from "./api.js" */
import { INK, element, fill, label, line, offer, row, surface } from "./page.js";

const STAGES = [["end to end", "end_to_end"], ["queue", "queue"], ["correlate", "correlate"], ["extract", "extract"], ["track", "track"]];
const KEPT = 120;
const LATELY = 10;

/** @type {[keyof Latency, string][]} */
const CURVES = [["worst", INK.warn], ["p99", INK.plot], ["p50", INK.good]];

export class Latencies {
  /** @type {Record<string, Latency>[]} half a second each, oldest first */
  #history = [];

  /** @param {Record<string, Latency>} byStage */
  add(byStage) {
    this.#history.push(byStage);
    this.#history.splice(0, this.#history.length - KEPT);
  }

  /** @param {number} guard in seconds */
  draw(guard) {
    const stage = element("timed", HTMLSelectElement);
    offer(stage, STAGES);
    const { pen, width, height } = surface("latency");
    const top = Math.max(1e-2, 3 * guard, ...this.#history.map((byStage) => 1.3 * (byStage[stage.value]?.worst ?? 0)));
    /** @type {(seconds: number) => number} */
    const y = (seconds) => 18 + (height - 36) * Math.max(0, Math.min(1, Math.log(top / seconds) / Math.log(top / 1e-5)));
    for (let decade = -5; 10 ** decade <= top; decade++) {
      line(pen, [[46, y(10 ** decade)], [width, y(10 ** decade)]], INK.grid);
      const name = decade < -3 ? `${10 ** (decade + 6)} µs` : decade < 0 ? `${10 ** (decade + 3)} ms` : `${10 ** decade} s`;
      if (decade % Math.ceil(11 / (y(top / 10) - y(top))) === 0) label(pen, name, [42, y(10 ** decade)], "right");
    }
    if (guard > 0) {
      line(pen, [[46, y(guard)], [width, y(guard)]], INK.bad, 1, [5, 4]);
      label(pen, `guard ${(guard * 1e3).toFixed(1)} ms`, [46, 6], "left", INK.bad);
    }
    CURVES.forEach(([name, ink], i) => {
      const points = this.#history.flatMap((byStage, at) => stage.value in byStage
        ? [[width - ((width - 46) * (this.#history.length - 1 - at)) / (KEPT - 1), y(byStage[stage.value][name])]] : []);
      line(pen, points, ink, 1.4);
      label(pen, name, [width - 36 * i - 14, 6], "center", ink);
    });
    label(pen, "−60 s", [46, height - 6], "left");
    label(pen, "now", [width, height - 6], "right");
    fill("stages", STAGES.map(([name, key]) => row([name, ...this.#lately(key)])));
  }

  /**
   * The median of the half seconds' medians, and the highest of their tails.
   * @param {string} stage
   */
  #lately(stage) {
    const recent = this.#history.slice(-LATELY).flatMap((byStage) => byStage[stage] ?? []);
    if (!recent.length) return ["–", "–", "–"];
    const medians = recent.map(({ p50 }) => p50).sort((a, b) => a - b);
    const figures = [medians[medians.length >> 1], Math.max(...recent.map(({ p99 }) => p99)), Math.max(...recent.map(({ worst }) => worst))];
    return figures.map((seconds) => (seconds * 1e3).toFixed(2));
  }
}
