// The dead letters, and the rows that wait behind each.

const LETTERS_PAGE = innerWidth < 760 ? 5 : 10;
const BEHIND_PAGE = 10;
const MASKED = '******';

const maskedNote = (what, endpoint) => note(`${what} masked. See management.endpoint.${endpoint}.show-values.`);

const chip = (text, isChosen, filter) =>
  button(text, 'filterLetters', filter, { 'aria-pressed': `${isChosen}`, title: filter.errorClass, 'data-key': JSON.stringify(filter) });

function letterFilters(reactions, { reaction, errorClass }) {
  const failing = reactions.filter((each) => each.dead > 0);
  const chosen = failing.find((each) => each.id === reaction);
  const errors = Object.entries(chosen?.errors ?? {});
  return [
    html('p', { class: 'chips' },
      failing.length > 1 && chip('All reactions', !chosen, {}),
      failing.map((each) => chip(`${each.id} · ${each.dead.toLocaleString()}`, each === chosen, { reaction: each.id }))),
    errors.length > 1 && html('p', { class: 'chips' },
      chip('All errors', !errorClass, { reaction }),
      errors.map(([name, count]) => chip(`${simpleName(name)} · ${count.toLocaleString()}`, name === errorClass, { reaction, errorClass: name }))),
    errorClass && html('p', { class: 'buttons narrowed', 'data-key': `bulk ${reaction} ${errorClass}` },
      soft('With ', code(errorClass), ':'), bulkButtons(reaction, chosen?.errors[errorClass], errorClass)),
  ];
}

// It has read one row more than a page, to know whether another follows.
function behindPanel(id, answer) {
  if (!answer?.behind) {
    return note(answer?.message ?? 'Loading…');
  }
  const rows = answer.behind.slice(0, BEHIND_PAGE);
  return rows.length === 0 && answer.offset === 0 ? note('No row waits behind it.') : [
    table(['Row', 'Reaction', 'Chemical', 'Emitted'],
      rows.map((row) => [`${row.id}`, code(row.reaction), [code(`${row.type} `, 'type'), fieldsOf(row)], clock(row.createdAt)]), { class: 'stacking' }),
    pager('turnBehind', { id }, answer.offset, BEHIND_PAGE, rows.length, answer.behind.length > BEHIND_PAGE),
  ];
}

function letter(row, behind) {
  const error = row.error ?? '';
  const subject = `A call of ${row.reaction} for ${row.type}${isThere(row.key) ? `, with the key ${row.key}` : ''}.`;
  const [, thrown, message] = error.match(/^([^:\s]*)(.{0,300})/);
  return html('div', { class: 'letter', 'data-key': row.id },
    html('details', { 'data-id': row.id },
      html('summary', {},
        code(row.reaction), code(row.type, 'type'), isThere(row.key) && html('span', { class: 'soft its-key' }, 'key ', code(row.key)),
        soft(`row ${row.id}, ${plural(row.attempts, 'attempt')}`), ' ', soft('emitted ', clock(row.createdAt)),
        html('code', { class: 'gist' }, html('span', { class: 'bad' }, simpleName(thrown)), message)),
      html('h4', {}, 'Fields'), fieldsOf(row),
      html('h4', {}, 'Stack trace'), /[:\s]/.test(error) ? html('pre', { tabindex: 0 }, error) : [code(error), maskedNote('Messages and stack traces are', 'outbox')],
      html('h4', {}, 'Rows that wait behind it'), html('div', { class: 'behind' }, behindPanel(row.id, behind.get(row.id)))),
    html('div', { class: 'buttons' }, writeButton('Retry', 'retry', { id: row.id }), writeButton('Discard', 'discard', { id: row.id, subject }, 'danger')));
}

const lettersPanel = (reactions, { filter, offset, total, entries }, behind) => [
  html('div', {}, letterFilters(reactions, filter)),
  html('div', {}, entries.map((row) => letter(row, behind))),
  pager('turnLetters', {}, offset, LETTERS_PAGE, entries.length, total),
];
