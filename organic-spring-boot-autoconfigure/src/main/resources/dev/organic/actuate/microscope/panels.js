// The panels below the graph. Each turns an endpoint's answer into elements.

function reactionsPanel(wiring, node) {
  const reactions = node ? reactionsOf(wiring, node) : wiring.reactions;
  const open = new Map(wiring.openJoins.map((join) => [join.reaction, join.open]));
  const rows = reactions.map((each) => [
    code(each.id),
    [code(each.patterns.join(' + ')), open.get(each.id) ? badge(`${open.get(each.id)} open`) : null].filter(Boolean),
    badge(each.delivery),
    each.calls.toLocaleString(),
    html('span', { class: each.failures ? 'bad' : 'soft' }, each.failures.toLocaleString()),
  ]);
  const unhandled = node ? [] : wiring.unhandled.map((each) => [code(each.type), each.count.toLocaleString()]);
  return [
    node?.className ? html('p', { class: 'soft' }, code(node.className), ` in ${node.branch}`) : null,
    rows.length ? table(['Reaction', 'Pattern', 'Delivery', 'Calls', 'Failures'], rows) : note('No reactions.'),
    unhandled.length ? table(['Nothing reacted to', 'Emits'], unhandled) : null,
  ];
}

const duration = (micros) => (micros < 1000 ? `${micros} µs` : `${(micros / 1000).toFixed(1)} ms`);

const callsIn = (chemical) => chemical.reactions.flatMap((call) => [call, ...call.emitted.flatMap(callsIn)]);

const callTree = (chemical) => html('ul', {}, chemical.reactions.map((call) => html('li', {},
  code(call.reaction),
  call.delivery === 'INLINE' ? null : badge(call.delivery),
  html('span', { class: 'soft' }, typeof call.micros === 'number' ? duration(call.micros) : 'not ended here'),
  call.error ? code(call.error, 'bad') : null,
  call.emitted.length ? html('ul', {}, call.emitted.map((next) => html('li', {}, code(next.type, 'type'), callTree(next)))) : null)));

function tracesPanel(answer, opened) {
  if (!answer.enabled) {
    return note('Set organic.trace.enabled=true to keep traces.');
  }
  return answer.traces.length === 0 ? note('Nothing has been emitted yet.') : answer.traces.map((trace) => {
    const calls = callsIn(trace.chemical);
    return html('details', opened.has(`${trace.id}`) ? { open: '' } : {},
      html('summary', { 'data-key': trace.id },
        clock(trace.at),
        code(trace.chemical.type, 'type'),
        html('span', { class: 'soft' }, `from ${trace.chemical.sender}, ${plural(calls.length, 'reaction')}${trace.truncated ? ' and more' : ''}`),
        calls.some((call) => call.error) ? html('span', { class: 'bad' }, 'failed') : null),
      callTree(trace.chemical));
  });
}

const fieldsOf = (row) => code(Object.entries(row.fields).map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(', '));

const storePanel = (answer) => (answer.chemicals.length === 0 ? note('No stored chemical matches.')
  : table(['Stored', 'Type', 'Fields'], answer.chemicals.map((row) => [clock(row.storedAt), code(row.type, 'type'), fieldsOf(row)])));

const deadPanel = (answer) => [
  note(`${answer.dead} dead, ${answer.pending} pending, ${answer.waiting} waiting behind a failure, ${answer.scheduled} scheduled.`),
  answer.entries.length === 0 ? null : table(['Row', 'Reaction', 'Chemical', 'Error'], answer.entries.map((row) => [
    `${row.id}`, code(row.reaction), [code(`${row.type} `, 'type'), fieldsOf(row)], code((row.error ?? '').split('\n')[0], 'bad')])),
];
