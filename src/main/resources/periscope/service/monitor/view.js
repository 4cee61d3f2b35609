// Zoom, pan and the value under the pointer, for one canvas.

import { element } from "./page.js";

const MOST_ZOOM = 200;
const CLICK_PX = 5;
const tip = element("tip", HTMLElement);

export class View {
  /** The picture's corner that is shown at the box's top left, as shares of its width and height. */
  corner = [0, 0];
  zoom = 1;

  /** Where on the canvas the picture is drawn. */
  box = { x: 0, y: 0, w: 1, h: 1 };

  redraw = () => {};

  /** @type {(pixel: number[]) => string} */
  describe = () => "";

  /** @type {(pixel: number[]) => void} */
  click = () => {};

  /** @type {Map<number, number[]>} */
  #pressed = new Map();

  /** @type {PointerEvent | undefined} */
  #hover;

  #dragged = 0;
  #canvas;

  /** @param {string} id */
  constructor(id) {
    const canvas = (this.#canvas = element(id, HTMLCanvasElement));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#move([event.offsetX, event.offsetY], [0, 0], event.deltaY < 0 ? 1.25 : 0.8);
    }, { passive: false });
    canvas.ondblclick = () => this.reset();
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.#dragged = 0;
    };
    canvas.onpointermove = (event) => this.#follow(event);
    canvas.onpointerup = (event) => {
      if (this.#pressed.delete(event.pointerId) && this.#dragged < CLICK_PX) this.click([event.offsetX, event.offsetY]);
    };
    canvas.onpointercancel = canvas.onpointerleave = (event) => {
      this.#pressed.delete(event.pointerId);
      this.#hover = undefined;
      tip.hidden = true;
    };
  }

  reset() {
    this.#move([0, 0], [0, 0], 0);
  }

  /**
   * Returns the pixel of a point of the whole picture, which is given in shares of its width and height.
   * @param {number} right
   * @param {number} down
   */
  pixel(right, down) {
    return [this.box.x + this.box.w * this.zoom * (right - this.corner[0]), this.box.y + this.box.h * this.zoom * (down - this.corner[1])];
  }

  /** @param {number[]} pixel */
  share([x, y]) {
    return [this.corner[0] + (x - this.box.x) / this.box.w / this.zoom, this.corner[1] + (y - this.box.y) / this.box.h / this.zoom];
  }

  /** Says anew what lies under the pointer, which may have changed without its moving. */
  showTip() {
    if (this.#hover) showTip(this.describe([this.#hover.offsetX, this.#hover.offsetY]), this.#hover);
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    const now = [event.offsetX, event.offsetY];
    const before = this.#pressed.get(event.pointerId);
    this.#hover = event;
    if (before) {
      const other = [...this.#pressed].find(([id]) => id !== event.pointerId)?.[1];
      this.#pressed.set(event.pointerId, now);
      this.#dragged += distance(now, before);
      if (other) this.#move(other, [0, 0], distance(now, other) / distance(before, other) || 1);
      else this.#move(now, [now[0] - before[0], now[1] - before[1]], 1);
    }
    this.showTip();
  }

  /**
   * @param {number[]} about the pixel that zooming leaves in place
   * @param {number[]} by pixels
   * @param {number} factor
   */
  #move(about, by, factor) {
    const fixed = this.share(about);
    const zoom = Math.max(1, Math.min(MOST_ZOOM, this.zoom * factor));
    const sides = [this.box.w, this.box.h];
    this.corner = fixed.map((share, i) => Math.max(0, Math.min(1 - 1 / zoom, share - ((share - this.corner[i]) * this.zoom + by[i] / sides[i]) / zoom)));
    this.zoom = zoom;
    // Until it is zoomed, a finger on it scrolls the page.
    this.#canvas.classList.toggle("zoomed", zoom > 1);
    this.redraw();
  }
}

/**
 * @param {string} text
 * @param {MouseEvent} pointer
 */
export function showTip(text, { clientX, clientY }) {
  tip.textContent = text;
  tip.hidden = !text;
  tip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${clientY - 28}px`;
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
export function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
