// Reads the endpoints again and again, keeps what the visitor has chosen, and draws.

const known = { wiring: null, outbox: null, letters: null, behind: new Map(), faults: {}, slow: new Set(), revealed: false };

const SLOW_MILLIS = 8000;

// From this many on, the search is the keyboard's way into the graph.
const MANY_NODES = 40;

const chosen = {
  node: null,
  letters: { filter: {}, offset: 0 },
  store: { pattern: '', offset: 0 },
  waits: { waits: new Map(), joins: new Map() },
};

// Makes a loader whose answer is dropped if a later call has overtaken it. A failure is its answer too.
function latest(load, use) {
  let begun = 0;
  let used = 0;
  return async () => {
    const number = ++begun;
    const answer = await load().catch((error) => error);
    if (number > used) {
      used = number;
      use(answer);
    }
  };
}

function centresIn(nodes, reactionsOf) {
  const text = byId('find').value.trim().toLowerCase();
  const selected = nodes.find((node) => node.key === chosen.node);
  const wordsOf = (node) => [node.name, node.className?.split('.').at(-1) ?? '', ...node.inputs.keys(), ...reactionsOf(node).flatMap((each) => [each.id, ...each.patterns])];
  const found = text ? nodes.filter((node) => wordsOf(node).some((word) => word.toLowerCase().includes(text))) : null;
  return { selected, centres: selected ? [selected] : found };
}

// A cell that scrolls opens on the worst of its organelles, once.
function revealTrouble() {
  const graph = byId('graph');
  const worst = !known.revealed && TROUBLES.map((trouble) => graph.querySelector(`.node.${trouble}`)).find(Boolean);
  known.revealed ||= Boolean(worst) || 'outbox' in known.faults;
  centreOn(worst);
}

function centreOn(element) {
  if (element) {
    const [node, frame] = [element, byId('graph')].map((each) => each.getBoundingClientRect());
    byId('graph').scrollBy(node.x - frame.x - (frame.width - node.width) / 2, node.y - frame.y - (frame.height - node.height) / 2);
  }
}

function drawCell(reactions) {
  const byNode = new Map();
  reactions.forEach((each) => byNode.set(each.node, [...(byNode.get(each.node) ?? []), each]));
  const reactionsOf = (node) => byNode.get(node.key) ?? [];
  const nodes = nodesOf(known.wiring);
  const { selected, centres } = centresIn(nodes, reactionsOf);
  const view = { selected: selected?.key, centres: new Set(centres?.map((node) => node.key)) };
  const room = byId('graph').clientWidth;
  const drawn = centres ? around(nodes, centres) : nodes;
  show('graph', centres?.length === 0 ? note('Nothing in the cell has that name.')
    : drawGraph(layOut(drawn, room), reactionsOf, { ...view, isLarge: drawn.length > MANY_NODES }, byId('fit').checked && room));
  revealTrouble();
  show('view', centres && [selected ? `${selected.name} and its neighbours. ` : `${centres.length} found. `, button('Show the whole cell', 'focus', {}, { class: 'link' })]);
  show('details-title', selected ? `Reactions of ${selected.name}` : 'Reactions');
  show('details', reactionsPanel(reactions.filter((each) => !centres || view.centres.has(each.node)), known.wiring, selected, Boolean(centres)));
  show('summary', [plural(known.wiring.organelles.length, 'organelle'), plural(known.wiring.genes.length, 'gene'), plural(known.wiring.reactions.length, 'reaction')].join(' · '));
}

function draw() {
  const { wiring, outbox, faults } = known;
  const reactions = reactionsIn(wiring, outbox);
  const broken = new Set(Object.values(faults).filter((fault) => fault && !(fault instanceof NotExposed)).map((fault) => fault.message));
  if (known.slow.size > 0) {
    broken.add('The application is slow to answer.');
  }
  const unseen = [
    faults.plasma instanceof NotExposed && `Failures outside the outbox are not shown. ${faults.plasma.message}`,
    faults.outbox instanceof NotExposed && (!wiring || reactions.some((each) => each.delivery === 'DURABLE'))
      && `Lag and dead letters are not shown. ${faults.outbox.message}`,
  ].filter(Boolean);
  const isWhole = broken.size === 0 && 'plasma' in faults && 'outbox' in faults && Boolean(wiring ?? outbox);
  show('stale', [...broken].map((message) => html('p', { class: 'notice failing' }, message, ' What is shown may be out of date.')));
  show('trouble', troublePanel(reactions, unseen, isWhole), !('plasma' in faults && 'outbox' in faults) && note('Loading…'));
  const count = reactions.filter((each) => each.troubles.length).length;
  document.title = `${count ? `(${count}) ` : ''}Microscope · Organic`;
  byId('letters').hidden = !(outbox?.dead > 0);
  show('dead', outbox?.dead > 0 && lettersPanel(outbox.reactions, known.letters, known.behind));
  if (wiring) {
    drawCell(reactions);
  } else {
    show('graph', note(faults.plasma?.message ?? 'Loading…'));
    show('details', reactionsPanel(reactions));
  }
}

const loadWiring = latest(() => read('plasma'), (answer) => {
  known.faults.plasma = answer instanceof Error && answer;
  if (!known.faults.plasma) {
    known.wiring = answer;
    // A durable reaction is at work when its calls run, and not when it is given them.
    remember('calls', answer.reactions.map((each) => (each.delivery === 'DURABLE' ? { id: each.id, calls: each.runs } : each)));
  }
  draw();
});

// The page that was chosen may be gone, and the only reaction that has dead letters needs no choosing.
async function readOutbox() {
  const asked = { ...chosen.letters };
  const page = (filter, offset) => read('outbox', query({ state: 'dead', ...filter, offset, limit: LETTERS_PAGE }));
  const outbox = await page({}, asked.offset);
  const failing = outbox.reactions.filter((each) => each.dead > 0);
  const rows = failing.length === 1 ? failing[0] : failing.find((each) => each.id === asked.filter.reaction);
  const errorClass = rows?.id === asked.filter.reaction && rows?.errors?.[asked.filter.errorClass] ? asked.filter.errorClass : undefined;
  const filter = { reaction: rows?.id, errorClass };
  const total = errorClass ? rows.errors[errorClass] : (rows ?? outbox).dead;
  const offset = within(asked.offset, LETTERS_PAGE, total);
  const { entries } = total === outbox.dead && offset === asked.offset ? outbox : await page(filter, offset);
  return { outbox, letters: { filter, offset, total, entries }, asked };
}

const loadOutbox = latest(readOutbox, (answer) => {
  known.faults.outbox = answer instanceof Error && answer;
  if (!known.faults.outbox) {
    const { outbox, letters, asked } = answer;
    Object.assign(known, { outbox, letters });
    if (asked.filter === chosen.letters.filter && asked.offset === chosen.letters.offset) {
      chosen.letters.offset = letters.offset;
    }
    remember('lagSeconds', outbox.reactions);
    [...known.behind].forEach(([id, { wanted }]) => (letters.entries.some((row) => row.id === id) ? loadBehind(id, wanted) : known.behind.delete(id)));
  }
  draw();
});

async function loadBehind(id, offset) {
  known.behind.set(id, { ...known.behind.get(id), wanted: offset });
  const answer = await read('outbox', `/${id}${query({ offset, limit: BEHIND_PAGE + 1 })}`).catch(({ message }) => ({ message }));
  if (known.behind.get(id)?.wanted === offset) {
    known.behind.set(id, { ...answer, offset, wanted: offset });
    draw();
  }
}

async function readWaits() {
  const page = (members) => read('plasma', `/waits${query({ ...members, limit: WAITS_PAGE })}`);
  const first = await page({});
  const turned = (kind) => Promise.all(first[kind].map(async (group) => {
    const offset = within(chosen.waits[kind].get(group.reaction) ?? 0, WAITS_PAGE, group.total ?? 0);
    return offset === 0 ? group : { ...group, ...(await page({ reaction: group.reaction, offset }))[kind][0], offset };
  }));
  return { waits: await turned('waits'), joins: await turned('joins') };
}

const showing = (id, panel) => (answer) => show(id, answer instanceof Error ? note(answer.message) : panel(answer));

const loadWaits = latest(readWaits, showing('waits', waitsPanel));

const loadTraces = latest(() => read('plasma', '/traces'), showing('traces', tracesPanel));

// Tells whether what was typed into a field was refused, and says why beneath it.
function isRefused(field, answer) {
  const refused = answer instanceof Refused;
  show(`${field}-error`, refused && answer.message);
  byId(field).setAttribute('aria-invalid', refused);
  return refused;
}

const loadStore = latest(async () => ({ ...chosen.store, ...await read('chemicals', query({ ...chosen.store, limit: STORE_PAGE })) }), (answer) => {
  if (!isRefused('pattern', answer)) {
    showing('store', storePanel)(answer);
    show('store-pages', answer.chemicals && pager('turnStore', {}, answer.offset, STORE_PAGE, answer.chemicals.length, answer.total));
  }
});

// A server takes about 8 KB in a URL.
const explain = latest(async () => {
  const asked = query({ chemical: byId('chemical').value.replace(/\s*\n\s*/g, ' ') });
  if (asked.length > 6000) {
    throw new Refused('That is too long for a URL. Leave out the fields that no pattern reads.');
  }
  return read('plasma', `/explain${asked}`);
}, (answer) => (isRefused('chemical', answer) ? show('explanation') : showing('explanation', explanationPanel)(answer)));

// What takes the application long is read less often.
async function keepLoading(load, millis, isFirst = true) {
  const start = performance.now();
  const isWanted = isFirst || (byId('live').checked && !document.hidden);
  const slow = setTimeout(() => draw(known.slow.add(load)), SLOW_MILLIS);
  try {
    await (isWanted && load());
  } finally {
    clearTimeout(slow);
    if (known.slow.delete(load)) {
      draw();
    }
    const pause = Math.max(millis, Math.min(60_000, 5 * (performance.now() - start)));
    setTimeout(() => keepLoading(load, millis, false), isWanted ? pause : 500);
  }
}

function focusOn(key) {
  const shown = key ?? chosen.node;
  chosen.node = key;
  if (!key) {
    byId('find').value = '';
  }
  draw();
  centreOn([...byId('graph').querySelectorAll('.node')].find((node) => node.dataset.key === shown));
}

function select(event) {
  const key = event.target.closest('.node')?.dataset.key;
  if (key) {
    focusOn(key === chosen.node || event.key === 'Escape' ? null : key);
  }
}

const onSubmit = (id, action) => byId(id).addEventListener('submit', (event) => {
  event.preventDefault();
  action();
});

byId('graph').addEventListener('click', select);
byId('graph').addEventListener('keydown', (event) => {
  if (['Enter', ' ', 'Escape'].includes(event.key) && event.target.closest('.node')) {
    event.preventDefault();
    select(event);
  }
});
byId('dead').addEventListener('toggle', ({ target }) =>
  (target.open ? loadBehind(Number(target.dataset.id), 0) : known.behind.delete(Number(target.dataset.id))), true);
byId('find').addEventListener('input', () => {
  chosen.node = null;
  draw();
});
byId('chemical').addEventListener('keydown', (event) => {
  if (event.key === 'Enter' && !event.shiftKey) {
    event.preventDefault();
    explain();
  }
});
onSubmit('finder', () => {
  const found = [...byId('graph').querySelectorAll('.centre')];
  const named = found.find((node) => node.firstChild.textContent.toLowerCase() === byId('find').value.trim().toLowerCase());
  if (found.length) {
    focusOn((named ?? found[0]).dataset.key);
  }
});
onSubmit('explain', explain);
onSubmit('search', () => loadStore(Object.assign(chosen.store, { pattern: byId('pattern').value, offset: 0 })));
byId('live').addEventListener('change', ({ target }) => show('age', !target.checked && ['As of ', clock(new Date().toISOString())]));
byId('fit').addEventListener('change', draw);
window.addEventListener('resize', draw);

keepLoading(loadWiring, 2000);
keepLoading(loadOutbox, 3000);
keepLoading(loadTraces, 2000);
keepLoading(loadWaits, 5000);
keepLoading(() => byId('pattern').getAttribute('aria-invalid') !== 'true' && loadStore(), 6000);
