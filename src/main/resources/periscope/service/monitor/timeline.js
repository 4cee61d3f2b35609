// The way back: the frames that the service has kept, pause, and the slider.

/** @import {Axis, Frame, RangeMap, Report} from "./api.js" */
import { recall, remember } from "./address.js";
import { call } from "./api.js";
import { element, seconds } from "./page.js";

const button = element("pause", HTMLButtonElement);
const slider = element("moment", HTMLInputElement);

export class Timeline {
  /** @type {Frame[]} oldest first */
  frames = [];

  /** @type {Axis | undefined} of the frames' levels */
  rangeAxis;

  thinned = false;

  /**
   * What is shown in place of the present. A frozen moment keeps the map that was on the page.
   * @type {{number: number, frozen: boolean, report: Report, truth?: number[][], map?: RangeMap} | undefined}
   */
  paused;

  #url;
  #redraw;
  #wanted = 0;
  #open = true;

  /** The time of the frame that was shown before a reload, until it is found again. */
  #sought = recall("moment");

  /**
   * @param {string} url
   * @param {() => void} redraw
   */
  constructor(url, redraw) {
    this.#url = url;
    this.#redraw = redraw;
    button.onclick = () => (this.#wanted ? this.#resume() : this.#pauseAt(this.frames.length - 1, true));
    slider.oninput = () => this.#pauseAt(slider.valueAsNumber);
    this.#showControls();
  }

  /** Says whether the present is not to be shown, though the moment may not have come yet. */
  get held() { return Boolean(this.#wanted || this.#sought); }

  /** The frames of the connection that is shown. Ids and times start again with each. */
  get take() {
    const { connection } = this.frames.find(({ number }) => number === this.paused?.number) ?? this.frames.at(-1) ?? {};
    return this.frames.filter((frame) => frame.connection === connection);
  }

  /** Those up to the moment that is shown. */
  get past() {
    const last = this.paused?.number ?? Infinity;
    return this.take.filter(({ number }) => number <= last);
  }

  /**
   * Fetches the frames that are new, and forgets those that the service has.
   * @param {boolean} over there is no present, so the last frame stands for it
   */
  async update(over) {
    const page = await call(`${this.#url}/history?after=${this.frames.at(-1)?.number ?? 0}`);
    if (!this.#open) return;
    this.frames = [...this.frames.filter(({ number }) => number >= page.oldest), ...page.frames];
    this.rangeAxis = page.range_m;
    this.thinned = page.thinned;
    const found = this.frames.findLastIndex(({ time_ns }) => time_ns === this.#sought);
    if (found >= 0) this.#pauseAt(found);
    else if (!page.frames.length && this.#sought) this.#resume();
    else if (!page.frames.length && over && !this.paused) await this.#show(this.frames.at(-1)?.number ?? 0, false);
    this.#showControls();
    if (page.frames.length) this.#redraw();
  }

  /** @param {number} time in seconds */
  goTo(time) {
    /** @type {(frame: Frame) => number} */
    const off = ({ time_ns }) => Math.abs(seconds(time_ns) - time);
    return this.#pauseAt(this.frames.indexOf(this.take.reduce((a, b) => (off(a) <= off(b) ? a : b))));
  }

  close() {
    this.#open = false;
    button.disabled = slider.disabled = true;
  }

  /** @param {number} index */
  async #pauseAt(index, frozen = false) {
    const frame = this.frames[index];
    if (!frame) return;
    this.#wanted = frame.number;
    this.#sought = "";
    remember("moment", frame.time_ns);
    this.#showControls();
    await this.#show(frame.number, frozen);
  }

  /**
   * @param {number} number
   * @param {boolean} frozen
   */
  async #show(number, frozen) {
    const wanted = this.#wanted;
    // A frame that has just been forgotten leaves the picture as it is.
    const frame = await call(`${this.#url}/frame?number=${number}`).catch(() => undefined);
    if (frame && this.#wanted === wanted) {
      this.paused = { number, frozen, ...frame };
      this.#redraw();
    }
  }

  #resume() {
    this.#wanted = 0;
    this.#sought = "";
    this.paused = undefined;
    remember("moment", "");
    this.#showControls();
    this.#redraw();
  }

  #showControls() {
    if (!this.#open) return;
    button.textContent = this.#wanted ? "Go live" : "Pause";
    button.disabled = slider.disabled = !this.frames.length;
    if (slider.matches(":active")) return;
    slider.max = `${Math.max(0, this.frames.length - 1)}`;
    slider.valueAsNumber = this.#wanted ? this.frames.findIndex(({ number }) => number >= this.#wanted) : this.frames.length - 1;
  }
}
