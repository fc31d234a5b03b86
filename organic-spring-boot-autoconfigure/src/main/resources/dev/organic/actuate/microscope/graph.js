// Draws the cell that layOut has placed.

const compact = new Intl.NumberFormat('en', { notation: 'compact' });

const bend = (x1, y1, x2, y2) => ` C${(x1 + x2) / 2},${y1} ${(x1 + x2) / 2},${y2} ${x2},${y2}`;

function curve(from, x, y, columns) {
  const start = from.x + NODE.width;
  if (x > start) {
    let path = `M${start},${from.y}`;
    let at = [start, from.y];
    for (const column of columns.filter((each) => each.x > start && each.x < x)) {
      const gap = gapIn(column, (at[1] + y) / 2);
      path += `${bend(...at, column.x - column.labels, gap)} H${column.x + NODE.width}`;
      at = [column.x + NODE.width, gap];
    }
    return path + bend(...at, x, y);
  }
  // Backwards: out along the gap beside the sender's row, and in again from the left.
  const lane = from.y + (y > from.y ? 1 : -1) * (rowHeight(from) / 2);
  return `M${start},${from.y} C${start + 22},${from.y} ${start + 22},${lane} ${start},${lane} H${x} C${x - 26},${lane} ${x - 26},${y} ${x},${y}`;
}

// A synapse is called inline, and then keeps what it sends in the outbox.
function deliveryOf(input, node, reactions) {
  if (input.deliveries.includes('DURABLE') || reactions.some((each) => each.id === node.sender)) {
    return 'durable';
  }
  return input.deliveries.every((delivery) => delivery === 'INLINE') ? 'inline' : 'deferred';
}

function drawInputs(node, reactions, columns, edges, labels) {
  let y = node.y - labelsHeight(node) / 2 - LINE / 2;
  [...node.inputs].forEach(([type, inputs], index) => {
    const lines = labelsOf(node)[index];
    y += lines.length * LINE + 3;
    const reach = heightOf(node) / 2 - 7;
    const tip = Math.max(node.y - reach, Math.min(node.y + reach, y));
    for (const input of inputs) {
      const delivery = deliveryOf(input, node, reactions);
      edges.push(svg('path', {
        class: `edge ${delivery} ${input.count ? '' : 'unseen'}`,
        d: `${curve(input.from, node.x - node.labels, y, columns)} H${node.x - 18} L${node.x - 9},${tip} H${node.x - 1}`,
        'marker-end': `url(#${delivery}-tip)`,
        'data-flow': `${input.from.name} ${type} ${node.name}`,
      }));
    }
    const count = inputs.reduce((sum, input) => sum + input.count, 0);
    labels.push(svg('text', { class: 'label' },
      svg('title', {}, inputs.map((input) => `${input.from.name} → ${type}: ${input.count}, ${deliveryOf(input, node, reactions)}`).join('\n')),
      lines.map((line, i) => svg('tspan', { x: node.x - 20, y: y - 5 - (lines.length - 1 - i) * LINE }, line)),
      count > 0 && svg('tspan', { class: 'count' }, ` ${compact.format(count)}`)));
  });
}

function drawNode(node, reactions, view) {
  const troubles = TROUBLES.filter((trouble) => reactions.some((each) => each.troubles.includes(trouble)));
  const role = node.kind === 'cell' ? 'remote cell' : (node.branch ?? node.kind);
  const caption = troubles.join(', ') || (['plasma', 'application'].includes(role) || role.length > 24 ? '' : role);
  const senders = [...new Set(sendersOf(node).map((from) => from.name))];
  const top = (caption ? -1 : 4.5) - ((node.lines.length - 1) * LINE) / 2;
  return svg('g', {
    class: `node ${node.branch === 'membrane' ? 'membrane' : node.kind} ${troubles[0] ?? ''} ${view.centres.has(node.key) ? 'centre' : ''}`,
    transform: `translate(${node.x},${node.y})`,
    tabindex: view.isLarge ? -1 : 0,
    role: 'button',
    'aria-pressed': `${node.key === view.selected}`,
    'aria-label': [node.name, role, ...troubles, ...(senders.length ? [`hears from ${senders.join(', ')}`] : [])].join(', '),
    'data-key': node.key,
  },
  svg('title', {}, node.name),
  svg('rect', { y: -heightOf(node) / 2, width: NODE.width, height: heightOf(node), rx: node.kind === 'organelle' ? 19 : 7 }),
  svg('text', { class: 'name' }, node.lines.map((line, i) => svg('tspan', { x: NODE.width / 2, y: top + i * LINE }, line))),
  svg('text', { class: 'note', x: NODE.width / 2, y: heightOf(node) / 2 - 7 }, caption));
}

const drawTip = (delivery, shape) => svg('marker',
  { id: `${delivery}-tip`, viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 9, markerHeight: 9, markerUnits: 'userSpaceOnUse' },
  svg('path', { class: `tip ${delivery}`, d: shape }));

// Fitting never shrinks text below 70 percent. A larger cell scrolls.
function drawGraph(layout, reactionsOf, view, room) {
  const edges = [];
  const labels = [];
  layout.nodes.forEach((node) => drawInputs(node, reactionsOf(node), layout.columns, edges, labels));
  const scale = room ? Math.max(0.7, Math.min(1, room / layout.width)) : 1;
  return svg('svg', { viewBox: `0 0 ${layout.width} ${layout.height}`, width: Math.floor(layout.width * scale), role: 'group' },
    ['inline', 'deferred'].map((delivery) => drawTip(delivery, 'M0,0 L8,4 L0,8 z')), drawTip('durable', 'M0,0 H8 V8 H0 z'),
    svg('rect', { class: 'wall', x: layout.wall, y: 4, width: layout.width - layout.wall - 4, height: layout.height - 8, rx: 44 }),
    svg('g', {}, edges), svg('g', {}, labels), svg('g', {}, layout.nodes.map((node) => drawNode(node, reactionsOf(node), view))));
}
