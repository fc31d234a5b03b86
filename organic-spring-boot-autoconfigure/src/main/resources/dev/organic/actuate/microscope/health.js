// Joins what the plasma and the outbox say of each reaction, judges it, and keeps its history.

const LATE_SECONDS = 10;
const RECENT_SECONDS = 300;
const MAX_POINTS = 120;
const TROUBLES = ['failing', 'orphaned', 'late', 'paused'];

const keyOf = (kind, name) => `${kind}:${name}`;

function troublesOf({ rows, secondsSinceFailure }) {
  // A durable reaction's rows tell, so it is well as soon as they have run.
  const failing = rows ? rows.dead + rows.retrying > 0 : (secondsSinceFailure ?? Infinity) < RECENT_SECONDS;
  const found = { failing, orphaned: rows?.orphaned > 0, late: rows?.lagSeconds >= LATE_SECONDS && !rows.paused, paused: rows?.paused };
  return TROUBLES.filter((trouble) => found[trouble]);
}

const severityOf = ({ troubles }) => (troubles.length ? TROUBLES.indexOf(troubles[0]) : TROUBLES.length);

// The worst come first. The outbox also has a synapse's rows, and those of reactions that are gone.
function reactionsIn(wiring, outbox) {
  const all = new Map((wiring?.reactions ?? []).map((each) => [each.id, { ...each, node: keyOf(each.ownerKind, each.owner) }]));
  for (const rows of outbox?.reactions ?? []) {
    const synapse = wiring?.organelles.find((each) => each.sender === rows.id);
    all.set(rows.id, { id: rows.id, delivery: 'DURABLE', patterns: [], node: synapse && keyOf('organelle', synapse.name), ...all.get(rows.id), rows });
  }
  return [...all.values()].map((each) => ({ ...each, troubles: troublesOf(each) })).sort((a, b) => severityOf(a) - severityOf(b));
}

// Covers all the time since the page was opened: when it is full, every second point goes.
class Series {
  points = [];

  add(value) {
    const at = performance.now() / 1000;
    const [before, last] = [this.points.at(-2), this.points.at(-1)];
    if (before && this.points.length > MAX_POINTS / 2 && last.at - before.at < (at - this.points[0].at) / MAX_POINTS) {
      this.points.pop();
    }
    this.points.push({ at, value });
    if (this.points.length > MAX_POINTS) {
      this.points = this.points.filter((point, i) => i % 2 === 0);
    }
  }

  // For a count that only rises, and begins again after a restart.
  rates() {
    return this.points.slice(1).map(({ at, value }, i) => ({ at, value: Math.max(0, value - this.points[i].value) / (at - this.points[i].at) }));
  }
}

const histories = { calls: new Map(), lagSeconds: new Map() };

function remember(measure, reactions) {
  const before = histories[measure];
  histories[measure] = new Map(reactions.map((each) => [each.id, before.get(each.id) ?? new Series()]));
  reactions.forEach((each) => histories[measure].get(each.id).add(each[measure]));
}
