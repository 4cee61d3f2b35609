// The way back: the frames that the service has kept, pause, and the slider.

/** @import {Axis, Frame, RangeMap, Report} from "./api.js" */
import { call } from "./api.js";
import { element, seconds } from "./page.js";

const button = element("pause", HTMLButtonElement);
const slider = element("moment", HTMLInputElement);

export class Timeline {
  /** @type {Frame[]} oldest first */
  frames = [];

  /** @type {Axis | undefined} of the frames' levels */
  rangeAxis;

  /** @type {{number: number, report: Report, map?: RangeMap} | undefined} what is shown in place of the present */
  paused;

  #url;
  #redraw;
  #wanted = 0;

  /**
   * @param {string} url
   * @param {() => void} redraw
   */
  constructor(url, redraw) {
    this.#url = url;
    this.#redraw = redraw;
    button.onclick = () => (this.#wanted ? this.#resume() : this.#pauseAt(this.frames.length - 1));
    slider.oninput = () => this.#pauseAt(slider.valueAsNumber);
    this.#showControls();
  }

  /** The frames up to the moment that is shown. */
  get past() {
    const last = this.paused?.number ?? Infinity;
    return this.frames.filter(({ number }) => number <= last);
  }

  /** Fetches the frames that are new, and forgets those that the service has. */
  async update() {
    const page = await call(`${this.#url}/history?after=${this.frames.at(-1)?.number ?? 0}`);
    this.frames = [...this.frames.filter(({ number }) => number >= page.oldest), ...page.frames];
    this.rangeAxis = page.range_m;
    this.#showControls();
  }

  /** @param {number} time in seconds */
  goTo(time) {
    const offsets = this.frames.map(({ time_ns }) => Math.abs(seconds(time_ns) - time));
    return this.#pauseAt(offsets.indexOf(offsets.reduce((a, b) => Math.min(a, b), Infinity)));
  }

  /** @param {number} index */
  async #pauseAt(index) {
    const number = this.frames[index]?.number;
    if (!number) return;
    this.#wanted = number;
    this.#showControls();
    // A frame that has just been forgotten leaves the picture as it is.
    const frame = await call(`${this.#url}/frame?number=${number}`).catch(() => undefined);
    if (frame && this.#wanted === number) {
      this.paused = { number, ...frame };
      this.#redraw();
    }
  }

  #resume() {
    this.#wanted = 0;
    this.paused = undefined;
    this.#showControls();
    this.#redraw();
  }

  #showControls() {
    button.textContent = this.#wanted ? "Go live" : "Pause";
    button.disabled = slider.disabled = !this.frames.length;
    if (slider.matches(":active")) return;
    slider.max = `${Math.max(0, this.frames.length - 1)}`;
    slider.valueAsNumber = this.#wanted ? this.frames.findIndex(({ number }) => number >= this.#wanted) : this.frames.length - 1;
  }
}
