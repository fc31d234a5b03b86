// What the buttons do.

const OUTCOME_MILLIS = 8000;

let writing = false;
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

// One write at a time, so that a double click is one.
async function change(send, spell, question) {
  if (writing) {
    return;
  }
  writing = true;
  try {
    if (question && !writesNeed && !await confirmed(question)) {
      return;
    }
    tell('paused', 'Working…');
    tell('well', spell(await send()));
  } catch (error) {
    tell('failing', error.message);
  } finally {
    writing = false;
  }
  await loadOutbox();
  setTimeout(loadOutbox, 1000);
}

const withError = (errorClass) => (errorClass ? ` with ${simpleName(errorClass)}` : '');

const actions = {
  dismiss: () => tell(),
  retry: ({ id }) => change(() => write('POST', `/${id}`, {}), () => `Row ${id} is due again.`),
  discard: ({ id }) => change(() => write('DELETE', `/${id}`), () => `Row ${id} is discarded.`, [`Discard row ${id}?`]),
  retryAll: ({ reaction, errorClass }) => change(() => write('POST', '', { reaction, errorClass }),
    ({ retried }) => `Retrying ${plural(retried, 'dead letter')} of ${reaction}${withError(errorClass)}.`),
  discardAll: ({ reaction, errorClass, count }) => change(() => write('DELETE', query({ reaction, errorClass })),
    ({ discarded }) => `Discarded ${plural(discarded, 'dead letter')} of ${reaction}${withError(errorClass)}.`,
    ['Discard all dead letters?', `All of ${reaction}${withError(errorClass)}. There ${count === 1 ? 'is' : 'are'} ${count.toLocaleString()} now.`]),
  pause: ({ reaction }) => change(() => write('POST', '', { reaction, action: 'pause' }), () => `${reaction} is paused on all instances.`),
  resume: ({ reaction }) => change(() => write('POST', '', { reaction, action: 'resume' }), () => `${reaction} is resumed.`),
  filterLetters: (filter) => loadOutbox(Object.assign(chosen.letters, { filter, offset: 0 })),
  turnLetters: ({ offset }) => loadOutbox(Object.assign(chosen.letters, { offset })),
  turnBehind: ({ id, offset }) => loadBehind(id, offset),
  turnStore: ({ offset }) => loadStore(Object.assign(chosen.store, { offset })),
  turnWaits: ({ kind, reaction, offset }) => loadWaits(chosen.waits[kind].set(reaction, offset)),
  focus: ({ key }) => {
    focusOn(key);
    byId('cell').scrollIntoView({ block: 'start' });
  },
};

document.addEventListener('click', ({ target }) => {
  const data = target.closest('[data-action]')?.dataset;
  if (data) {
    actions[data.action](JSON.parse(data.with));
  }
});
