// Draws the cell that layOut has placed.

const compact = new Intl.NumberFormat('en', { notation: 'compact' });

const reactionsOf = (wiring, node) => wiring.reactions.filter((each) => keyOf(each.ownerKind, each.owner) === node.key);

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

function drawInputs(node, columns, selected, edges, labels) {
  [...node.inputs].forEach(([type, inputs], index) => {
    const offset = (index - (node.inputs.size - 1) / 2) * LINE;
    const y = node.y + offset;
    const tip = node.y + Math.max(-12, Math.min(12, offset));
    const near = (input) => input.from.key === selected || node.key === selected;
    for (const input of inputs) {
      edges.push(svg('path', {
        class: `edge ${input.count ? '' : 'unseen'} ${selected ? (near(input) ? 'near' : 'far') : ''}`,
        d: `${curve(input.from, node.x - node.labels, y, columns)} H${node.x - 18} L${node.x - 7},${tip} H${node.x - 1}`,
        'marker-end': 'url(#arrow)',
        'data-flow': `${input.from.name} ${type} ${node.name}`,
      }));
    }
    const count = inputs.reduce((sum, input) => sum + input.count, 0);
    labels.push(svg('text', { class: `label ${selected && !inputs.some(near) ? 'far' : ''}`, x: node.x - 20, y: y - 4 },
      svg('title', {}, inputs.map((input) => `${input.from.name} → ${type}: ${input.count}`).join('\n')),
      `${clip(type, 24)} `, svg('tspan', { class: 'count' }, count ? compact.format(count) : '')));
  });
}

function drawNode(wiring, node, selected) {
  const failures = reactionsOf(wiring, node).reduce((sum, reaction) => sum + reaction.failures, 0);
  const role = node.kind === 'cell' ? 'remote cell' : (node.branch ?? node.kind);
  const caption = failures ? plural(failures, 'failure') : (['plasma', 'application'].includes(role) ? '' : role);
  const senders = [...new Set(sendersOf(node).map((from) => from.name))];
  return svg('g', {
    class: `node ${node.branch === 'membrane' ? 'membrane' : node.kind} ${failures ? 'failing' : ''}`,
    transform: `translate(${node.x},${node.y})`,
    tabindex: 0,
    role: 'button',
    'aria-pressed': node.key === selected,
    'aria-label': `${node.name}, ${role}${senders.length ? `, hears from ${senders.join(', ')}` : ''}`,
    'data-key': node.key,
  },
  svg('title', {}, node.name),
  svg('rect', { y: -NODE.height / 2, width: NODE.width, height: NODE.height, rx: node.kind === 'organelle' ? 19 : 7 }),
  svg('text', { x: NODE.width / 2, y: caption ? -1 : 4.5 }, clip(node.name, 15)),
  svg('text', { class: 'note', x: NODE.width / 2, y: 12 }, clip(caption, 20)));
}

// Fitting never shrinks text below 70 percent. A larger cell scrolls.
function drawGraph(wiring, layout, selected, room) {
  const edges = [];
  const labels = [];
  layout.nodes.forEach((node) => drawInputs(node, layout.columns, selected, edges, labels));
  const scale = room ? Math.max(0.7, Math.min(1.1, room / layout.width)) : 1;
  return svg('svg', { viewBox: `0 0 ${layout.width} ${layout.height}`, width: Math.floor(layout.width * scale), role: 'group' },
    svg('marker', { id: 'arrow', viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: 'userSpaceOnUse' },
      svg('path', { class: 'arrow', d: 'M0,0 L8,4 L0,8 z' })),
    svg('rect', { class: 'wall', x: layout.wall, y: 4, width: layout.width - layout.wall - 4, height: layout.height - 8, rx: 44 }),
    edges, labels, layout.nodes.map((node) => drawNode(wiring, node, selected)));
}
