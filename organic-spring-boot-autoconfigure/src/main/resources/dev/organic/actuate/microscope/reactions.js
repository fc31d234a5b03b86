// What is wrong, and the table of all reactions.

const CHART = { width: 84, height: 22 };
const MAX_CARDS = 20;
const MAX_REACTIONS = 300;

// Its top is never below the least, so that noise looks like none.
function chart(kind, points, least, spell) {
  const highest = Math.max(0, ...points.map((point) => point.value));
  const [first, last] = [points[0], points.at(-1)];
  const floor = CHART.height - 1;
  const line = points.length < 2 ? '' : points.map(({ at, value }) =>
    `${(((at - first.at) / (last.at - first.at)) * CHART.width).toFixed(1)},${(floor - (value / Math.max(highest, least)) * (floor - 2)).toFixed(1)}`).join(' ');
  const title = `${kind === 'lag' ? 'Lag' : 'Calls a second in this instance'} since the page was opened, at most ${spell(highest)}`;
  return html('span', { class: `chart ${kind} ${highest >= least ? 'high' : ''}`, title },
    svg('svg', { ...CHART, viewBox: `0 0 ${CHART.width} ${CHART.height}`, preserveAspectRatio: 'none', role: 'img', 'aria-label': title },
      svg('line', { x2: CHART.width, y1: floor, y2: floor }),
      svg('polygon', { points: line && `0,${floor} ${line} ${CHART.width},${floor}` }),
      svg('polyline', { points: line })),
    html('span', {}, spell(last?.value ?? 0)));
}

const rateChart = ({ id }) => histories.calls.has(id)
  && chart('rate', histories.calls.get(id).rates(), 1, (rate) => `rate ${rate > 0 && rate < 10 ? rate.toFixed(1) : compact.format(rate)}/s`);

const lagChart = ({ id }) => histories.lagSeconds.has(id) && chart('lag', histories.lagSeconds.get(id).points, LATE_SECONDS, (lag) => `lag ${span(lag)}`);

// While writes are off it still takes a click, and then says why.
const writeButton = (text, action, data, kind) => button(text, action, data,
  { class: kind, 'data-key': action === 'resume' ? 'pause' : action, 'aria-disabled': Boolean(writesNeed) && 'true', title: Boolean(writesNeed) && WRITES_OFF });

const pauseButton = ({ id, rows }) => rows && (rows.paused
  ? writeButton('Resume', 'resume', { reaction: id }, 'primary') : writeButton('Pause', 'pause', { reaction: id }));

const bulkButtons = (reaction, count, errorClass) => count > 0 && [
  writeButton(`Retry all ${count.toLocaleString()}`, 'retryAll', { reaction, errorClass }, 'primary'),
  writeButton(`Discard all ${count.toLocaleString()}`, 'discardAll', { reaction, errorClass, count }, 'danger'),
];

const simpleName = (className) => className.split('.').at(-1) || 'unknown';

function diagnosis({ rows, failures, secondsSinceFailure, lastError, troubles }) {
  const errors = Object.keys(rows?.errors ?? {});
  const isNews = lastError && errors.join() !== lastError;
  const last = isThere(secondsSinceFailure) && `${span(secondsSinceFailure)} ago${isNews ? `, with ${simpleName(lastError)}` : ''}`;
  if (!rows) {
    return `${plural(failures, 'failure')} in this instance, the last ${last}.`;
  }
  return [
    rows.dead > 0 && `${plural(rows.dead, 'dead letter')}${errors.length ? ` (${errors.slice(0, 3).map(simpleName).join(', ')}${errors.length > 3 ? ' and others' : ''})` : ''}.`,
    rows.retrying > 0 && `${plural(rows.retrying, 'call')} being retried.`,
    last && troubles.includes('failing') && `It last failed here ${last}.`,
    rows.waiting > 0 && `${plural(rows.waiting, 'row')} behind a failure.`,
    (rows.pending > 0 || rows.paused) && `${plural(rows.pending, 'row')} pending${rows.lagSeconds >= 1 ? `, the oldest for ${span(rows.lagSeconds)}` : ''}.`,
    rows.pending === 0 && rows.lagSeconds >= 1 && `A wait has been due for ${span(rows.lagSeconds)}.`,
    rows.orphaned > 0 && 'This instance has no reaction of that id. If it was renamed, give it the old one with @Reaction(id = …).',
  ].filter(Boolean).join(' ');
}

const marks = ({ troubles }) => troubles.map((trouble) => badge(trouble, trouble));

const troubleCard = (each) => html('div', { class: `card ${each.troubles[0]}`, 'data-key': each.id },
  html('div', {},
    html('h3', {}, code(each.id), marks(each)),
    html('p', {}, diagnosis(each)),
    html('p', { class: 'links' },
      each.node && button('Show in the cell', 'focus', { key: each.node }, { class: 'link' }),
      each.rows?.pending > 0 && html('a', { href: pathOf('outbox') + query({ reaction: each.id }), target: '_blank' }, 'Rows as JSON'))),
  html('div', { class: 'charts' }, rateChart(each), lagChart(each)),
  html('div', { class: 'buttons' }, bulkButtons(each.id, each.rows?.dead), pauseButton(each)));

// Takes what it cannot judge and why, and whether all else could be read.
function troublePanel(reactions, unseen, isWhole) {
  const troubled = reactions.filter((each) => each.troubles.length);
  return [
    troubled.length > 0 ? html('h2', {}, `${plural(troubled.length, 'reaction')} need${troubled.length === 1 ? 's' : ''} attention`)
      : isWhole && html('p', { class: 'calm' }, unseen.length ? 'Nothing is wrong in what can be seen.' : 'No reaction is failing, late or paused.'),
    troubled.slice(0, MAX_CARDS).map(troubleCard),
    troubled.length > MAX_CARDS && note('The others are at the top of the list of reactions.'),
    unseen.map((text) => note(text)),
    Boolean(writesNeed) && troubled.some((each) => each.rows) && note(WRITES_OFF),
  ];
}

function reactionsPanel(reactions, wiring, node, isNarrowed) {
  const open = new Map((wiring?.openJoins ?? []).map((join) => [join.reaction, join.open]));
  const rows = reactions.slice(0, MAX_REACTIONS).map((each) => keyed(each.id, [
    [code(each.id), marks(each)],
    each.patterns.length > 0 && [code(each.patterns.join(' + ')), open.get(each.id) > 0 && badge(`${open.get(each.id)} open`)],
    badge(each.delivery, each.delivery.toLowerCase()),
    each.calls?.toLocaleString(),
    isThere(each.failures) && html('span', { class: each.failures ? 'bad' : 'soft' }, each.failures.toLocaleString()),
    rateChart(each),
    lagChart(each),
    pauseButton(each),
  ]));
  const unhandled = isNarrowed ? [] : (wiring?.unhandled ?? []).map((each) => [code(each.type), each.count.toLocaleString()]);
  return [
    node?.className && note(code(node.className), ` in ${node.branch}`),
    rows.length ? table(['Reaction', 'Pattern', 'Delivery', 'Calls', 'Failures', 'Rate', 'Lag', ''], rows, { class: 'stacking', 'data-key': 'reactions' }) : note('No reactions.'),
    reactions.length > MAX_REACTIONS && note(`Search the cell for the other ${(reactions.length - MAX_REACTIONS).toLocaleString()}.`),
    unhandled.length > 0 && table(['Nothing reacted to', 'Emits'], unhandled),
  ];
}
