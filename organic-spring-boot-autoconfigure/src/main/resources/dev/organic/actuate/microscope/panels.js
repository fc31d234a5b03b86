// The panels that only show. Each turns an endpoint's answer into elements.

const STORE_PAGE = 20;
const WAITS_PAGE = 5;

const duration = (micros) => (micros < 1000 ? `${micros} µs` : `${(micros / 1000).toFixed(1)} ms`);

const callsIn = (chemical) => chemical.reactions.flatMap((call) => [call, ...call.emitted.flatMap(callsIn)]);

const callTree = (chemical) => html('ul', {}, chemical.reactions.map((call) => html('li', {},
  code(call.reaction),
  call.delivery === 'INLINE' ? null : badge(call.delivery),
  html('span', { class: 'soft' }, typeof call.micros === 'number' ? duration(call.micros) : 'not ended here'),
  call.error ? code(call.error, 'bad') : null,
  call.emitted.length ? html('ul', {}, call.emitted.map((next) => html('li', {}, code(next.type, 'type'), callTree(next)))) : null)));

function tracesPanel(answer) {
  if (!answer.enabled) {
    return note('Set organic.trace.enabled=true to keep traces.');
  }
  return answer.traces.length === 0 ? note('Nothing has been emitted yet.') : answer.traces.map((trace) => {
    const calls = callsIn(trace.chemical);
    return html('details', { 'data-key': trace.id },
      html('summary', {},
        clock(trace.at),
        code(trace.chemical.type, 'type'),
        soft(`from ${trace.chemical.sender}, ${plural(calls.length, 'reaction')}${trace.truncated ? ' and more' : ''}`),
        calls.some((call) => call.error) ? html('span', { class: 'bad' }, 'failed') : null),
      callTree(trace.chemical));
  });
}

const fieldsOf = (row) => code(Object.entries(row.fields ?? {}).map(([name, value]) => `${name}: ${JSON.stringify(value)}`).join(', '));

const storePanel = (answer) => (answer.chemicals.length === 0 ? note('No stored chemical matches.')
  : table(['Stored', 'Type', 'Fields'], answer.chemicals.map((row) => [clock(row.storedAt), code(row.type, 'type'), fieldsOf(row)]), { class: 'stacking' }));

const explanationPanel = ({ reactions, truncated }) => [
  !reactions.some((each) => each.matches) && html('p', { class: 'bad' }, 'No reaction would get it.'),
  reactions.some((each) => each.refuses) && html('p', { class: 'notice failing' }, 'The emit would fail, since a reaction needs a field that is missing or unfit.'),
  html('ul', { class: 'verdicts' }, reactions.map((each) => html('li', { class: each.matches ? 'yes' : 'no' },
    each.refuses ? badge('refuses it', 'failing') : badge(each.matches ? 'gets it' : 'does not', each.matches ? 'well' : ''), code(each.id), note(each.reason)))),
  truncated && note('More would get it than are listed.'),
];

const listed = (texts) => texts.map((text, i) => [i > 0 && ', ', code(text, 'type')]);

function heldPanel(group, isJoin, offset) {
  const rows = group.entries.map((each) => [code(each.key ?? 'none'), listed(each.has),
    ...(isJoin ? [listed(each.missing)] : []), each.until ? clock(each.until) : soft('never')]);
  const count = isThere(group.total) ? plural(group.total, isJoin ? 'open join' : 'wait') : 'The database cannot be read';
  return html('div', { class: isJoin ? 'held join' : 'held wait', 'data-key': `${isJoin} ${group.reaction}` },
    html('h3', {}, code(group.reaction), ' ', soft(count, !isJoin && group.rule && `: ${group.rule}`)),
    rows.length > 0 && table(isJoin ? ['Key', 'Has', 'Waits for', 'Runs out'] : ['Key', 'Chemical', 'Due'], rows, { class: 'stacking' }),
    pager('turnWaits', { reaction: group.reaction, kind: isJoin ? 'joins' : 'waits' }, offset, WAITS_PAGE, rows.length, group.total ?? 0));
}

function waitsPanel({ waits, joins }) {
  const groups = [...waits.map((group) => [group, false]), ...joins.map((group) => [group, true])];
  return groups.length === 0 ? note('No call waits, and no join is open.') : [
    groups.map(([group, isJoin]) => heldPanel(group, isJoin, group.offset ?? 0)),
    groups.some(([group]) => group.entries.some((each) => each.key === MASKED)) && maskedNote('Keys are', 'plasma'),
  ];
}
