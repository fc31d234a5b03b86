// Places the cell in columns, from the membrane inwards. Each type that a node takes gets a line of its own
// to the node's left, and the node's row is as high as those lines, so labels never overlap.

const NODE = { width: 150, height: 38, letters: 16 };
const LABEL_LETTERS = 26;
const LINE = 15;
const MARGIN = 34;
const INNER_COLUMNS = 4;

// Breaks a name between its words where it can, so that none of it is cut off.
function wrap(text, letters) {
  const words = text.split(/(?<=[-._/: ])|(?<=\p{Ll})(?=[\p{Lu}\d])/u).flatMap((word) => word.match(new RegExp(`.{1,${letters}}`, 'gsu')) ?? []);
  return words.reduce((lines, word) => (lines.at(-1).length + word.length <= letters
    ? [...lines.slice(0, -1), lines.at(-1) + word] : [...lines, word]), ['']).filter(Boolean);
}

const linesOf = (name) => wrap(name, name === name.toUpperCase() || /[\u2e80-\uffff]/.test(name) ? 10 : NODE.letters);

function nodesOf(wiring) {
  const nodes = new Map();
  const add = (kind, name, more = {}) => {
    const key = keyOf(kind, name);
    if (!nodes.has(key)) {
      nodes.set(key, { key, kind, name, lines: linesOf(name), inputs: new Map(), next: [], ...more });
    }
    return nodes.get(key);
  };
  wiring.organelles.forEach((each) => add('organelle', each.name, { branch: each.branch, className: each.class, sender: each.sender }));
  wiring.genes.forEach((gene) => add('gene', gene.name));
  wiring.routes.forEach((route) => add('route', route));
  wiring.cells.forEach((cell) => add('cell', cell));
  wiring.reactions.filter((each) => each.failures > 0 || each.delivery === 'DURABLE').forEach((each) => add(each.ownerKind, each.owner));
  for (const flow of wiring.flow) {
    const from = add(flow.fromKind, flow.from);
    const to = add(flow.toKind, flow.to);
    from.next.push(to);
    to.inputs.set(flow.type, [...(to.inputs.get(flow.type) ?? []), { from, count: flow.count, deliveries: flow.deliveries }]);
  }
  return [...nodes.values()];
}

// Keeps some nodes, their neighbours, and the flow that begins or ends at one of them.
function around(nodes, centres) {
  const shown = new Set(centres.flatMap((node) => [node, ...node.next, ...sendersOf(node)]));
  const isCentre = new Set(centres);
  for (const node of shown) {
    if (!isCentre.has(node)) {
      node.next = node.next.filter((next) => isCentre.has(next));
      node.inputs = new Map([...node.inputs].map(([type, inputs]) => [type, inputs.filter((input) => isCentre.has(input.from))])
        .filter(([, inputs]) => inputs.length));
    }
  }
  return nodes.filter((node) => shown.has(node));
}

const atEdge = (node) => node.branch === 'membrane' || ['application', 'route', 'cell'].includes(node.kind);

// A node's depth is its distance from the membrane, or else from where its part of the flow begins.
function assignDepths(nodes) {
  const spread = (starts, depth) => {
    const queue = starts.filter((node) => node.depth === undefined);
    queue.forEach((node) => { node.depth = depth; });
    for (const node of queue) {
      for (const next of node.next.filter((each) => each.depth === undefined)) {
        if (!queue.includes(next)) {
          next.depth = node.depth + 1;
          queue.push(next);
        }
      }
    }
  };
  spread(nodes.filter(atEdge), 0);
  spread(nodes.filter((node) => node.inputs.size === 0), 1);
  nodes.forEach((node) => spread([node], 1));
}

const sendersOf = (node) => [...node.inputs.values()].flat().map((input) => input.from);

function wantedY(node) {
  const placed = sendersOf(node).filter((from) => from.y !== undefined);
  return placed.length ? placed.reduce((sum, from) => sum + from.y, 0) / placed.length : Infinity;
}

const heightOf = (node) => NODE.height + (node.lines.length - 1) * LINE;

const labelsOf = (node) => (node.labelLines ??= [...node.inputs.keys()].map((type) => wrap(type, LABEL_LETTERS)));

const labelsHeight = (node) => labelsOf(node).reduce((sum, lines) => sum + lines.length * LINE + 3, 0);

const rowHeight = (node) => Math.max(heightOf(node), labelsHeight(node) + 14) + 12;

const labelWidth = (node) => Math.max(0, ...labelsOf(node).flat().map((line) => (line.length + 5) * 6.7));

// Moves each node down to the middle of what it feeds, as far as there is room.
function lowerTowardsTargets(column, index, columns) {
  let floor = Math.max(...columns.map((each) => each.bottom));
  for (const node of [...column.nodes].reverse()) {
    const targets = node.next.filter((next) => next.x > node.x);
    const middle = targets.reduce((sum, next) => sum + next.y / targets.length, 0);
    node.y = Math.max(node.y, Math.min(middle, floor - rowHeight(node) / 2));
    floor = node.y - rowHeight(node) / 2;
  }
}

// The height nearest to y at which a line crosses a column between its rows.
function gapIn(column, y) {
  const row = column.nodes.find((node) => Math.abs(node.y - y) < rowHeight(node) / 2);
  return row ? row.y + (y < row.y ? -1 : 1) * (rowHeight(row) / 2) : y;
}

// Depths past the last column start again at the first, below what is already there.
function placeColumns(nodes) {
  const columnOf = (node) => (node.depth === 0 ? 0 : 1 + ((node.depth - 1) % INNER_COLUMNS));
  const columns = [];
  let right = 4;
  for (let index = 0; index <= Math.max(0, ...nodes.map(columnOf)); index++) {
    const labels = Math.max(0, ...nodes.filter((node) => columnOf(node) === index).map(labelWidth));
    const x = right + labels + (index > 0 ? 56 : Math.min(labels, 22));
    columns.push({ x, labels, bottom: MARGIN, nodes: [] });
    right = x + NODE.width;
  }
  for (let depth = 0; depth <= Math.max(0, ...nodes.map((node) => node.depth)); depth++) {
    const layer = nodes.filter((node) => node.depth === depth).map((node) => ({ node, wanted: wantedY(node) }));
    layer.sort((a, b) => (depth === 0 || a.wanted === b.wanted ? 0 : a.wanted - b.wanted));
    for (const { node, wanted } of layer) {
      const column = columns[columnOf(node)];
      const half = rowHeight(node) / 2;
      const peers = layer.filter((other) => other.wanted === wanted).length;
      const free = depth === 0 || wanted === Infinity;
      Object.assign(node, { x: column.x, labels: column.labels, y: Math.max(column.bottom + half, free ? 0 : wanted - (peers - 1) * half) });
      column.bottom = node.y + half;
      column.nodes.push(node);
    }
  }
  [...columns].reverse().forEach(lowerTowardsTargets);
  return { columns, wall: columns[0].x + NODE.width / 2, right, bottom: Math.max(...columns.map((column) => column.bottom)) };
}

function layOut(nodes, room) {
  const idle = nodes.filter((node) => !atEdge(node) && node.inputs.size === 0 && node.next.length === 0);
  const linked = nodes.filter((node) => !idle.includes(node));
  assignDepths(linked);
  const { columns, wall, right, bottom } = placeColumns(linked);
  // Those that nothing has reached yet lie in rows at the bottom.
  const left = wall + NODE.width / 2 + 30;
  const step = NODE.width + 14;
  const perRow = Math.max(1, Math.floor((Math.max(right, room - MARGIN) - left) / step));
  let floor = bottom;
  for (let first = 0; first < idle.length; first += perRow) {
    const row = idle.slice(first, first + perRow);
    const high = Math.max(...row.map(rowHeight));
    row.forEach((node, i) => Object.assign(node, { x: left + i * step, y: floor + high / 2 }));
    floor += high;
  }
  const width = Math.max(right, left, ...idle.map((node) => node.x + NODE.width)) + MARGIN + 10;
  const height = Math.max(floor, 84) + MARGIN;
  return { nodes: [...linked.sort((a, b) => a.x - b.x || a.y - b.y), ...idle], columns, wall, width, height };
}
