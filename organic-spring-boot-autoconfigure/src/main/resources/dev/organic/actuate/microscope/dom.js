// Builds elements. Children are appended as nodes or as text, and never parsed as markup.
'use strict';

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...children.flat().filter((child) => child !== null && child !== false));
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const note = (text) => html('p', { class: 'soft' }, text);

const code = (text, kind = '') => html('code', { class: kind }, text);

const badge = (text) => html('span', { class: 'badge' }, text.toLowerCase().replace('_', ' '));

const clock = (instant) => html('time', { title: instant }, new Date(instant).toLocaleTimeString());

const plural = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

const clip = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

const table = (heads, rows) => html('table', {},
  html('thead', {}, html('tr', {}, heads.map((head) => html('th', {}, head)))),
  html('tbody', {}, rows.map((cells) => html('tr', {}, cells.map((cell) => html('td', {}, cell))))));

// Replaces a panel's content only when it differs, and keeps the focus on the element with the same key.
function show(id, ...children) {
  const panel = byId(id);
  const next = fill(panel.cloneNode(), {}, children);
  if (next.isEqualNode(panel)) {
    return;
  }
  const focused = panel.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  panel.replaceChildren(...next.childNodes);
  if (focused) {
    panel.querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  }
}
