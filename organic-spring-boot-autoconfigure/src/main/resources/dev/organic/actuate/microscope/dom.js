// Builds elements. Children are appended as nodes or as text, and never parsed as markup.
'use strict';

const byId = (id) => document.getElementById(id);

const isThere = (value) => value !== null && value !== undefined && value !== false;

function fill(element, attributes, children) {
  Object.entries(attributes).filter(([, value]) => isThere(value)).forEach(([name, value]) => element.setAttribute(name, value));
  children.flat(Infinity).filter(isThere).forEach((child) => element.append(child));
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const note = (...text) => html('p', { class: 'soft' }, text);

const soft = (...text) => html('span', { class: 'soft' }, text);

const code = (text, kind) => html('code', { class: kind }, text);

const badge = (text, kind = '') => html('span', { class: `badge ${kind}` }, text.toLowerCase().replace('_', ' '));

function clock(instant) {
  const date = new Date(instant);
  const today = date.toDateString() === new Date().toDateString();
  return html('time', { title: instant }, today ? date.toLocaleTimeString() : date.toLocaleString());
}

const plural = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

function span(seconds) {
  const [size, unit] = [[172800, 'd'], [7200, 'h'], [120, 'min']].find(([least]) => seconds >= least) ?? [2, 's'];
  return `${Math.round(seconds / (size / 2))} ${unit}`;
}

// A click runs the function of that name in `actions`, with this data.
const button = (text, action, data = {}, attributes = {}) => html('button',
  { type: 'button', 'data-action': action, 'data-with': JSON.stringify(data), ...attributes }, text);

// A cell carries its column's name, which a narrow screen shows in place of the head.
const table = (heads, rows, attributes = {}) => html('table', attributes,
  html('thead', {}, html('tr', {}, heads.map((head) => html('th', {}, head)))),
  html('tbody', {}, rows.map((cells) => html('tr', { 'data-key': cells.key },
    cells.map((cell, i) => html('td', { 'data-head': heads[i] }, cell))))));

const keyed = (key, cells) => Object.assign(cells, { key });

// Takes the size of a page, and how many there are in all or whether more follow.
function pager(action, data, offset, size, shown, total) {
  const more = typeof total === 'number' ? offset + size < total : total;
  const isLong = total > 3 * size;
  // One that is disabled would lose the focus.
  const turn = (text, to, may) => button(text, action, { ...data, offset: may ? to : offset }, { 'aria-disabled': !may && 'true' });
  return (offset > 0 || more) && html('p', { class: 'pager' },
    isLong && turn('First', 0, offset > 0),
    turn('Previous', Math.max(0, offset - size), offset > 0),
    html('span', {}, `${(offset + 1).toLocaleString()}–${(offset + shown).toLocaleString()}${typeof total === 'number' ? ` of ${total.toLocaleString()}` : ''}`),
    turn('Next', offset + size, more),
    isLong && turn('Last', within(Infinity, size, total), more));
}

// The last page that has anything, for a list that has shrunk.
const within = (offset, size, total) => Math.min(offset, Math.max(0, Math.ceil(total / size) - 1) * size);

const keyIn = (node) => node.dataset?.key;

// Changes only what differs, so that the focus, a selection and a scroll position outlast each refresh. An element
// with a key never becomes another's.
function patch(parent, wanted) {
  const keys = new Set(wanted.map(keyIn));
  [...parent.childNodes].filter((old) => keyIn(old) && !keys.has(keyIn(old))).forEach((old) => old.remove());
  const kept = new Map([...parent.childNodes].filter(keyIn).map((old) => [keyIn(old), old]));
  let place = parent.firstChild;
  for (const next of wanted) {
    const old = keyIn(next) ? kept.get(keyIn(next)) : (place && !keyIn(place) && place.nodeName === next.nodeName && place);
    kept.delete(keyIn(next));
    if (old && old === place) {
      place = place.nextSibling;
    } else {
      parent.insertBefore(old || next, place);
      if (!old && !keyIn(next) && place && !keyIn(place)) {
        place = place.nextSibling;
        next.nextSibling.remove();
      }
    }
    if (old && !old.isEqualNode(next)) {
      update(old, next);
    }
  }
  while (place) {
    const stale = place;
    place = place.nextSibling;
    stale.remove();
  }
}

// Whether a <details> is open is the visitor's choice.
function update(old, next) {
  if (old.nodeType === Node.TEXT_NODE) {
    old.data = next.data;
    return;
  }
  old.getAttributeNames().filter((name) => name !== 'open' && !next.hasAttribute(name)).forEach((name) => old.removeAttribute(name));
  next.getAttributeNames().filter((name) => old.getAttribute(name) !== next.getAttribute(name))
    .forEach((name) => old.setAttribute(name, next.getAttribute(name)));
  patch(old, [...next.childNodes]);
}

function show(id, ...children) {
  const panel = byId(id);
  const focused = panel.contains(document.activeElement) && document.activeElement;
  patch(panel, [...html('div', {}, children).childNodes]);
  if (focused && focused.isConnected && focused !== document.activeElement) {
    focused.focus({ preventScroll: true });
  }
}
