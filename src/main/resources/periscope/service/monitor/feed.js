// What a sensor and the joint picture have alike: an event stream, a past, and one moment that is shown.

/** @import {Report} from "./api.js" */
import { call } from "./api.js";
import { element, seconds, show } from "./page.js";
import { Timeline } from "./timeline.js";

const KEPT_SCANS = 100;
const POLL_MS = 100;
const SILENCE_MS = 3000;

/** Earlier than this, a time is counted from the start of a file and is no date. */
const FIRST_DATE_S = 1e8;

/**
 * @typedef {object} Panels
 * @property {() => void} draw
 * @property {(status: any) => void} status
 * @property {() => Promise<void>} fetch gets and draws what is made only on request
 */

export class Feed {
  /** @type {{report: Report, truth: number[][]}[]} oldest first */
  #live = [];

  /** @type {number[][]} */
  #truth = [];

  #open = true;
  #frameAsked = false;
  #heardAt = performance.now();
  #reportAt = performance.now();

  /** @type {EventSource | undefined} */
  #events;

  #panels;
  #scanS;

  /**
   * @param {string} url
   * @param {{scan_s: number, placed: boolean, connected: boolean}} source placed says whether it has a place on the earth
   * @param {Panels} panels
   */
  constructor(url, { scan_s, placed, connected }, panels) {
    this.url = url;
    this.#scanS = scan_s;
    this.#panels = panels;
    this.timeline = new Timeline(url, () => this.redraw());
    element("csv", HTMLAnchorElement).href = `${url}/tracks.csv`;
    Object.assign(element("geojson", HTMLAnchorElement), { href: `${url}/tracks.geojson`, hidden: !placed });
    queueMicrotask(() => this.#poll());
    // Of a sensor that has left, there is only the past.
    if (!connected) return;
    this.#events = new EventSource(`${url}/events`);
    this.#on("truth", (truth) => (this.#truth = truth));
    this.#on("report", (report) => {
      this.#reportAt = performance.now();
      this.#add(report);
    });
    this.#on("status", panels.status);
    this.#events.onerror = () => this.close();
    // A replay that has ended sends no more reports, but still has its last.
    call(`${url}/report`).then((report) => this.#live.length || this.#add(report), () => {});
  }

  get working() { return this.#open && (!this.#events || performance.now() - this.#heardAt < SILENCE_MS); }

  /** The seconds since the last report, if that is too long; or else 0. */
  get staleFor() {
    const quiet = (performance.now() - this.#reportAt) / 1000;
    return quiet > 1.5 + 3 * this.#scanS ? quiet : 0;
  }

  /** The scans up to the moment that is shown, oldest first. */
  get scans() { return this.timeline.paused ? [{ truth: [], ...this.timeline.paused }] : this.#live; }

  get tracks() { return this.scans.at(-1)?.report.tracks ?? []; }

  /** Of the moment that is shown, in seconds. */
  get time() { return seconds(this.scans.at(-1)?.report.time_ns ?? "NaN"); }

  close() {
    this.#open = false;
    this.#events?.close();
    this.timeline.close();
  }

  redraw() {
    if (this.#frameAsked) return;
    this.#frameAsked = true;
    requestAnimationFrame(() => {
      this.#frameAsked = false;
      if (!this.#open) return;
      const thinned = this.timeline.thinned ? "-thinned" : "";
      for (const kind of ["csv", "geojson"]) element(kind, HTMLAnchorElement).download = `tracks${thinned}.${kind}`;
      show("thinned", thinned && "(thinned: not every scan is kept)");
      const date = this.time > FIRST_DATE_S && new Date(1000 * this.time).toISOString();
      show("clock", date ? `${date.slice(0, 10)} ${date.slice(11, this.#scanS < 0.1 ? 22 : 21)} UTC` : Number.isNaN(this.time) ? "no scan yet" : `${this.time.toFixed(this.#scanS < 0.1 ? 2 : 1)} s`);
      this.#panels.draw();
    });
  }

  /** @param {Report} report */
  #add(report) {
    this.#live = [...this.#live.slice(1 - KEPT_SCANS), { report, truth: this.#truth }];
  }

  /**
   * @param {string} name
   * @param {(data: any) => void} take
   */
  #on(name, take) {
    this.#events?.addEventListener(name, (event) => {
      this.#heardAt = performance.now();
      take(JSON.parse(event.data));
      this.redraw();
    });
  }

  /** Maps are made only on request, so a page that nobody sees costs the service nothing. */
  async #poll() {
    while (this.#open) {
      try {
        if (!document.hidden) await Promise.all([this.timeline.update(!this.#events), this.#panels.fetch()]);
      } catch (error) {
        // The event stream tells whether the link is down; this just tries again.
        console.debug(error);
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  }
}
