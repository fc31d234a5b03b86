// What the buttons do.

const OUTCOME_MILLIS = 8000;

const underWay = new Set();
let outcomeTimer;

// A failure stays until it is closed.
function tell(kind, text) {
  clearTimeout(outcomeTimer);
  show('outcome', text && html('p', { class: `notice ${kind}` }, html('span', {}, text), button('Close', 'dismiss')));
  outcomeTimer = kind === 'well' && setTimeout(tell, OUTCOME_MILLIS);
}

function confirmed([question, subject]) {
  const dialog = byId('confirm');
  show('question', question);
  show('subject', subject);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'discard'), { once: true });
  });
}

// A slow write keeps only itself from being sent again, so that a reaction can be paused during a large retry.
async function change([method, suffix, body], spell, question) {
  const key = JSON.stringify([method, suffix, body]);
  if (question && !writesNeed && !underWay.has(key) && !await confirmed(question)) {
    return;
  }
  tell('paused', underWay.has(key) ? 'That is still under way.' : 'Working…');
  if (underWay.has(key)) {
    return;
  }
  underWay.add(key);
  try {
    tell('well', spell(await write(method, suffix, body)));
  } catch (error) {
    tell('failing', error.message);
  }
  underWay.delete(key);
  await loadOutbox();
  setTimeout(loadOutbox, 1000);
}

const withError = (errorClass) => (errorClass ? ` with ${errorClass}` : '');

const writes = {
  retry: ({ id }) => change(['POST', `/${id}`, {}], () => `Row ${id} is due again.`),
  discard: ({ id, subject }) => change(['DELETE', `/${id}?state=dead`], () => `Row ${id} is discarded.`, [`Discard row ${id}?`, subject]),
  retryAll: ({ reaction, errorClass }) => change(['POST', '', { reaction, errorClass }],
    ({ retried }) => `Retrying ${plural(retried, 'dead letter')} of ${reaction}${withError(errorClass)}.`),
  discardAll: ({ reaction, errorClass, count }) => change(['DELETE', query({ reaction, errorClass })],
    ({ discarded }) => `Discarded ${plural(discarded, 'dead letter')} of ${reaction}${withError(errorClass)}.`,
    ['Discard all dead letters?', `All of ${reaction}${withError(errorClass)}. There ${count === 1 ? 'is' : 'are'} ${count.toLocaleString()} now.`]),
  pause: ({ reaction }) => change(['POST', '', { reaction, action: 'pause' }], () => `${reaction} is paused on all instances.`),
  resume: ({ reaction }) => change(['POST', '', { reaction, action: 'resume' }], () => `${reaction} is resumed.`),
};

const actions = {
  ...writes,
  dismiss: () => tell(),
  filterLetters: (filter) => loadOutbox(Object.assign(chosen.letters, { filter, offset: 0 })),
  turnLetters: ({ offset }) => loadOutbox(Object.assign(chosen.letters, { offset })),
  turnBehind: ({ id, offset }) => loadBehind(id, offset),
  turnStore: ({ offset }) => loadStore(Object.assign(chosen.store, { offset })),
  turnWaits: ({ kind, reaction, offset }) => loadWaits(chosen.waits[kind].set(reaction, offset)),
  focus: ({ key }) => {
    focusOn(key);
    byId('cell').scrollIntoView({ block: 'start' });
    (byId('graph').querySelector('.centre') ?? byId('find')).focus({ preventScroll: true });
  },
};

// By the second click of a double one, another reaction's button may have moved under the pointer.
document.addEventListener('click', ({ target, detail }) => {
  const data = target.closest('[data-action]')?.dataset;
  if (data && !(detail > 1 && data.action in writes)) {
    actions[data.action](JSON.parse(data.with));
  }
});
