// The counts and states in the page's header.

/** @import {Status} from "./api.js" */
import { show } from "./page.js";

/** @type {{processed: number, at: number}[]} */
let counts = [];

/** Figures that are no longer being told must not stand as if they were. */
export function clearStatus() {
  counts = [];
  document.querySelectorAll("header dd, #trade-panel output").forEach(({ id }) => show(id, "–"));
}

/** @param {Status} status */
export function showStatus(status) {
  counts = [...counts.slice(-6), { processed: status.processed, at: performance.now() }];
  const [first] = counts;
  if (counts.length > 1) show("rate", ((1000 * (status.processed - first.processed)) / (performance.now() - first.at)).toFixed(0));
  show("ring", `${Math.round(100 * status.ring_fill)}%`);
  show("dropped", `${status.dropped}`, status.dropped ? "bad" : "");
  show("refused", `${status.refused}`, status.refused ? "bad" : "");
  show("late", `${status.deadline_misses}`);
  show("controller", status.controller, { up: "good", down: "bad" }[status.controller]);
  show("site", status.site.replace("_", " "), { matches: "good", mismatch: "bad", not_switching: "bad" }[status.site]);
  show("sum-rate", status.sum_rate_bits.toFixed(0));
  if (status.radio) {
    const radio = status.radio;
    show("phase-noise", `${radio.phase_noise_deg.toFixed(1)}°`);
    show("offset", `${Math.round(radio.frequency_offset_hz)} Hz`);
    show("jitter", `${(1e9 * radio.timing_jitter_s).toFixed(1)} ns`);
    show("blanked", `${(100 * radio.blanked_share).toFixed(1)}%`);
    show("nulled", `${radio.nulled_directions}`);
  }
}
