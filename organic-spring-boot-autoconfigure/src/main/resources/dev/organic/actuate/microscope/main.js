// Reads the endpoints, and keeps what the visitor has chosen.

const PAGE = 20;
const state = { wiring: null, selected: null, pattern: '', offset: 0, opened: new Set(), search: 0, rounds: 0 };

class Refused extends Error {}

async function read(endpoint, suffix = '') {
  const path = document.body.dataset[endpoint];
  if (!path) {
    const also = endpoint === 'outbox' ? ' It exists only in an application with a database.' : '';
    throw new Error(`Add ${endpoint} to management.endpoints.web.exposure.include to see this.${also}`);
  }
  const response = await fetch(path + suffix, { headers: { Accept: 'application/json' } })
    .catch(() => { throw new Error('The application does not answer.'); });
  if (response.status === 400) {
    throw new Refused((await response.json()).error);
  }
  if (!response.ok || response.redirected) {
    throw new Error(`The ${endpoint} endpoint answered with status ${response.status}. Check that you may read it.`);
  }
  return response.json();
}

const reporting = (...panels) => (error) => panels.forEach((id) => show(id, note(error.message)));

function drawCell() {
  const { wiring } = state;
  if (wiring) {
    const layout = layOut(wiring);
    const node = layout.nodes.find((each) => each.key === state.selected);
    show('graph', drawGraph(wiring, layout, node?.key, byId('fit').checked && byId('graph').clientWidth));
    show('details-title', node ? `Reactions of ${node.name}` : 'Reactions');
    show('details', reactionsPanel(wiring, node));
    show('summary', [plural(wiring.organelles.length, 'organelle'), plural(wiring.genes.length, 'gene'), plural(wiring.reactions.length, 'reaction')].join(' · '));
  }
}

async function loadStore() {
  const search = ++state.search;
  const query = new URLSearchParams({ pattern: state.pattern, offset: state.offset, limit: PAGE });
  const answer = await read('chemicals', `?${query}`).catch((error) => error);
  if (search !== state.search) {
    return;
  }
  const refused = answer instanceof Refused;
  show('pattern-error', refused ? answer.message : '');
  byId('pattern').setAttribute('aria-invalid', refused);
  if (!refused) {
    show('store', answer instanceof Error ? note(answer.message) : storePanel(answer));
    const end = state.offset + (answer.chemicals?.length ?? 0);
    show('range', answer.total ? `${state.offset + 1}–${end} of ${answer.total.toLocaleString()}` : '');
    byId('previous').disabled = state.offset === 0;
    byId('next').disabled = !(end < answer.total);
  }
}

// Counting the store and the outbox costs the application more, so those are read less often.
async function refresh() {
  if (state.rounds === 0 || (byId('live').checked && !document.hidden)) {
    const slow = state.rounds++ % 3 === 0;
    await Promise.all([
      read('plasma').then((wiring) => { state.wiring = wiring; drawCell(); }).catch(reporting('graph', 'details')),
      read('plasma', '/traces').then((answer) => show('traces', tracesPanel(answer, state.opened))).catch(reporting('traces')),
      slow && byId('pattern').getAttribute('aria-invalid') !== 'true' && loadStore(),
      slow && read('outbox', '?state=dead').then((answer) => show('dead', deadPanel(answer))).catch(reporting('dead')),
    ]);
  }
  setTimeout(refresh, 2000);
}

function select(event) {
  const key = event.target.closest('.node')?.dataset.key;
  state.selected = key === state.selected || event.key === 'Escape' ? null : key;
  drawCell();
}

function turnPage(offset) {
  state.offset = Math.max(0, offset);
  loadStore();
}

byId('graph').addEventListener('click', select);
byId('graph').addEventListener('keydown', (event) => {
  if (['Enter', ' ', 'Escape'].includes(event.key)) {
    event.preventDefault();
    select(event);
  }
});
byId('traces').addEventListener('toggle', ({ target }) => state.opened[target.open ? 'add' : 'delete'](target.firstChild.dataset.key), true);
byId('search').addEventListener('submit', (event) => {
  event.preventDefault();
  state.pattern = byId('pattern').value;
  turnPage(0);
});
byId('previous').addEventListener('click', () => turnPage(state.offset - PAGE));
byId('next').addEventListener('click', () => turnPage(state.offset + PAGE));
byId('fit').addEventListener('change', drawCell);
window.addEventListener('resize', drawCell);
refresh();
