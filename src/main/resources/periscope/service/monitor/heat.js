// Levels over two axes, with a colour scale, zoom and the value under the pointer.

/** @import {Axis} from "./api.js" */
import { label, surface, ticks } from "./page.js";
import { View } from "./view.js";

const RAMP = [[11, 14, 34], [44, 58, 128], [31, 138, 140], [114, 204, 88], [253, 231, 37]];
const MARGIN = { left: 38, right: 46, top: 18, bottom: 30 };

/**
 * @typedef {object} Picture
 * @property {number[][]} levels rows along y; NaN where there is nothing
 * @property {Axis[]} axes x, y
 * @property {number[]} scale the lowest and the highest level shown
 * @property {Axis[]} [whole] the axes of the whole picture, if the levels are only a part
 * @property {(pen: CanvasRenderingContext2D, place: (x: number, y: number) => number[]) => void} [marks]
 */

/** @param {number} share from 0 to 1 */
function shade(share) {
  const at = Math.max(0, Math.min(0.9999, share)) * (RAMP.length - 1);
  const low = RAMP[Math.floor(at)];
  return RAMP[Math.floor(at) + 1].map((high, i) => low[i] + (at % 1) * (high - low[i]));
}

/**
 * Returns the outer edges of an axis's first and last cell.
 * @param {Axis} axis
 */
function edges({ from, to, steps }) {
  const half = steps > 1 ? (to - from) / (steps - 1) / 2 : 0.5;
  return [from - half, to + half];
}

export class Heat {
  /** @type {Picture | undefined} */
  #picture;

  #id;
  #names;

  /**
   * @param {string} id
   * @param {string[][]} names of x, y and the levels, each with its unit
   */
  constructor(id, names) {
    this.#id = id;
    this.#names = names;
    this.view = new View(id);
    this.view.redraw = () => this.#paint();
    this.view.describe = (pixel) => this.#describe(pixel);
  }

  /** @param {Picture} picture */
  draw(picture) {
    this.#picture = picture;
    this.#paint();
    this.view.showTip();
  }

  /** @param {string} why */
  clear(why) {
    this.#picture = undefined;
    const { pen, width, height } = surface(this.#id);
    label(pen, why, [width / 2, height / 2], "center");
  }

  /**
   * Returns x and y at a pixel.
   * @param {number[]} pixel
   */
  valuesAt(pixel) {
    const [[left, right], [low, high]] = this.#extent();
    const [across, down] = this.view.share(pixel);
    return [left + across * (right - left), high - down * (high - low)];
  }

  /** Returns the ends of x and of y that are in view. */
  window() {
    const { x, y, w, h } = this.view.box;
    const [[left, high], [right, low]] = [this.valuesAt([x, y]), this.valuesAt([x + w, y + h])];
    return [[left, right], [low, high]];
  }

  #extent() {
    return (this.#picture?.whole ?? this.#picture?.axes)?.map(edges) ?? [[0, 1], [0, 1]];
  }

  #paint() {
    if (!this.#picture) return;
    const { levels, axes, scale: [low, high], marks } = this.#picture;
    const { pen, width, height } = surface(this.#id);
    const box = (this.view.box = { x: MARGIN.left, y: MARGIN.top, w: width - MARGIN.left - MARGIN.right, h: height - MARGIN.top - MARGIN.bottom });
    const [across, up] = this.#extent();
    /** @type {(x: number, y: number) => number[]} */
    const place = (x, y) => this.view.pixel((x - across[0]) / (across[1] - across[0]), (up[1] - y) / (up[1] - up[0]));

    const image = new ImageData(axes[0].steps, axes[1].steps);
    levels.forEach((cells, y) => cells.forEach((level, x) => {
      if (!Number.isNaN(level)) image.data.set([...shade((level - low) / (high - low)), 255], 4 * ((image.height - 1 - y) * image.width + x));
    }));
    const small = new OffscreenCanvas(image.width, image.height);
    small.getContext("2d")?.putImageData(image, 0, 0);
    const [xs, ys] = axes.map(edges);
    const [from, to] = [place(xs[0], ys[1]), place(xs[1], ys[0])];
    pen.save();
    pen.beginPath();
    pen.rect(box.x, box.y, box.w, box.h);
    pen.clip();
    // Close up, each cell is shown as the one value that it is.
    pen.imageSmoothingEnabled = this.view.zoom < 2;
    pen.drawImage(small, from[0], from[1], to[0] - from[0], to[1] - from[1]);
    marks?.(pen, place);
    pen.restore();

    const [shownX, shownY] = this.window();
    for (const x of ticks(shownX[0], shownX[1], box.w / 60)) label(pen, `${x}`, [place(x, 0)[0], box.y + box.h + 9], "center");
    for (const y of ticks(shownY[0], shownY[1], box.h / 30)) label(pen, `${y}`, [box.x - 5, place(0, y)[1]], "right");
    const [xName, yName, levelName] = this.#names.map(([name, unit]) => `${name} (${unit})`);
    label(pen, xName, [box.x + box.w / 2, height - 7], "center");
    label(pen, yName, [0, 6], "left");
    label(pen, levelName, [width, 6], "right");
    for (let y = 0; y < box.h; y++) {
      pen.fillStyle = `rgb(${shade(1 - y / box.h).join()})`;
      pen.fillRect(box.x + box.w + 8, box.y + y, 9, 1.5);
    }
    for (const level of ticks(low, high, box.h / 30)) label(pen, `${level}`, [box.x + box.w + 21, box.y + (box.h * (high - level)) / (high - low)], "left");
  }

  /** @param {number[]} pixel */
  #describe(pixel) {
    const { x, y, w, h } = this.view.box;
    if (!this.#picture || pixel[0] < x || pixel[0] > x + w || pixel[1] < y || pixel[1] > y + h) return "";
    const values = this.valuesAt(pixel);
    const [column, row] = this.#picture.axes.map((axis, i) => {
      const [from, to] = edges(axis);
      return Math.floor(((values[i] - from) / (to - from)) * axis.steps);
    });
    const level = this.#picture.levels[row]?.[column] ?? NaN;
    return [...values, level].flatMap((value, i) => (Number.isNaN(value) ? [] : `${value.toFixed(i < 2 ? 2 : 1)} ${this.#names[i][1]}`)).join(", ");
  }
}
