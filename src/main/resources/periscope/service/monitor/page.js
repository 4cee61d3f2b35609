// Small helpers for the page's elements and canvases. Text is only ever set as text.

export const INK = { text: "#e4ecf7", dim: "#8fa1b8", grid: "#223044", good: "#4ade9b", warn: "#ffb454", bad: "#ff6b7a", plot: "#5cc8ff" };

/** @type {Record<string, string>} */
export const REGION_INK = { jammer: "#ffb454", eavesdropper: "#ff8ad8" };

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/**
 * @param {string} id
 * @param {string} text
 * @param {string} [style]
 */
export function show(id, text, style = "") {
  Object.assign(element(id, HTMLElement), { textContent: text, className: style });
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} text
 * @param {string} [style]
 */
export function make(tag, text, style = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className: style });
}

/** @param {string[]} cells */
export function row(cells) {
  const line = document.createElement("tr");
  line.append(...cells.map((cell) => make("td", cell)));
  return line;
}

/**
 * Fills a table's body. Each cell knows its title, which a narrow page shows beside it.
 * @param {string} id
 * @param {HTMLTableRowElement[]} rows
 */
export function fill(id, rows) {
  const body = element(id, HTMLElement);
  const titles = body.closest("table")?.tHead?.rows[0].cells;
  for (const cell of rows.flatMap((one) => [...one.cells])) cell.dataset.title = (cell.cellIndex && titles?.[cell.cellIndex].textContent) || "";
  body.replaceChildren(...rows);
}

/**
 * Sets a list's choices, unless it has them already: that would close it under the user's hand.
 * @param {HTMLSelectElement} list
 * @param {string[][]} choices a label and a value each
 */
export function offer(list, choices) {
  if (JSON.stringify([...list.options].map((option) => [option.label, option.value])) === JSON.stringify(choices)) return;
  const chosen = list.value;
  const kept = new Map([...list.options].map((option) => [option.value, option]));
  list.replaceChildren(...choices.map(([label, value]) => Object.assign(kept.get(value) ?? new Option("", value), { text: label })));
  if (choices.some(([, value]) => value === chosen)) list.value = chosen;
  else list.selectedIndex = 0;
}

/**
 * Returns a cleared canvas to draw on, in CSS pixels at the screen's own density.
 * @param {string} id
 */
export function surface(id) {
  const canvas = element(id, HTMLCanvasElement);
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number[]} at
 * @param {CanvasTextAlign} align
 */
export function label(pen, text, at, align, ink = INK.dim) {
  pen.fillStyle = ink;
  pen.textAlign = align;
  // A dark edge keeps it readable over a bright echo.
  Object.assign(pen, { strokeStyle: "#070b12", lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, at[0], at[1]);
  pen.fillText(text, at[0], at[1]);
}

/** Writes labels so that none covers another. What comes first has first choice of its place. */
export class Labels {
  /** @type {number[][]} left, top, right, bottom */
  #taken = [];

  /** @param {CanvasRenderingContext2D} pen */
  constructor(pen) {
    this.pen = pen;
  }

  /**
   * Centres a label on a point, unless that place is taken.
   * @param {string} text
   * @param {number[]} at
   */
  at(text, [x, y], ink = INK.dim) {
    const half = this.pen.measureText(text).width / 2 + 2;
    const box = [x - half, y - 7, x + half, y + 7];
    const { clientWidth, clientHeight } = this.pen.canvas;
    const outside = box[0] < -2 || box[1] < -2 || box[2] > clientWidth + 2 || box[3] > clientHeight + 2;
    if (outside || this.#taken.some((other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3])) return false;
    this.#taken.push(box);
    label(this.pen, text, [x, y], "center", ink);
    return true;
  }

  /**
   * Puts a label at the first free corner of a point.
   * @param {string} text
   * @param {number[]} at
   */
  beside(text, [x, y], ink = INK.text) {
    const across = this.pen.measureText(text).width / 2 + 9;
    return [-12, 12, -26, 26].some((down) => [across, -across].some((right) => this.at(text, [x + right, y + down], ink)));
  }

  /**
   * Keeps labels off a marker.
   * @param {number[]} at
   */
  spare([x, y]) {
    this.#taken.push([x - 5, y - 5, x + 5, y + 5]);
  }
}

/** @param {string} timeNs */
export function seconds(timeNs) {
  return Number(timeNs) / 1e9;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 * @param {string} ink
 * @param {number[]} [dash]
 */
export function line(pen, points, ink, width = 1, dash = []) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.strokeStyle = ink;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

/**
 * Returns round numbers between two ends, about so many, and three or more unless only one is asked for.
 * @param {number} from
 * @param {number} to
 * @param {number} count
 * @returns {number[]}
 */
export function ticks(from, to, count) {
  if (!(to > from)) return [from];
  const rough = (to - from) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  const length = Math.floor(to / step) - first + 1;
  if (length < 3 && count >= 1.2) return ticks(from, to, 1.3 * count);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(6)));
}
