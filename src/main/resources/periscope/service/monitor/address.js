// The sensor, the track and the moment that are chosen. They stand in the page's address, so a reload or a lost link keeps them.

/** @typedef {"sensor" | "track" | "moment"} Choice */

const choices = new URLSearchParams(location.hash.slice(1));

/** Browsers limit how often an address may change. */
const WRITE_MS = 150;
let writing = 0;

/** @param {Choice} name */
export function recall(name) {
  return choices.get(name) ?? "";
}

/**
 * @param {Choice} name
 * @param {string} value
 */
export function remember(name, value) {
  if (value === recall(name)) return;
  if (value) choices.set(name, value);
  else choices.delete(name);
  clearTimeout(writing);
  writing = setTimeout(() => location.replace(`#${choices}`), WRITE_MS);
}
