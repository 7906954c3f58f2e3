// The run, and what follows from it. Steps count from 1, and step 0 is the start.
/* exported run, correctNodes, stepAt, logs, fork, entries, marks, markOf, isBlamed, shown */

const run = JSON.parse(document.getElementById('run').textContent);
const correctNodes = [...run.faulty.keys()].filter(node => !run.faulty[node]);
const stepAt = number => run.steps[number - 1];

// What the reader has chosen. With no observer, the DAG is that of all correct nodes together.
const shown = {
  step: 0,
  observer: null,
  block: null,
};

// By node: the blocks that it committed, and the views that it entered.
const logs = run.faulty.map(() => []);
const entries = run.faulty.map(() => []);

// Each of a block's lists holds {node, step, ...}, in order of step.
run.blocks.forEach(block => Object.assign(block, {arrivals: [], deliveries: [], commits: []}));
run.steps.forEach(({node, message, events}, index) => {
  const step = run.steps[index].number = index + 1;
  if (message) message.blocks.forEach(block => run.blocks[block].arrivals.push({node, step}));
  for (const {kind, view, block: number} of events) {
    const block = run.blocks[number];
    if (kind === 'enter') entries[node].push({step, view});
    if (kind === 'deliver') block.deliveries.push({node, step});
    if (kind === 'commit') {
      const commit = {node, step, view, block, position: logs[node].length + 1};
      logs[node].push(commit);
      block.commits.push(commit);
    }
  }
});

// The first position at which two logs differ, and the step from which they do.
const fork = (() => {
  for (let index = 0; logs.some(log => log[index]); ++index) {
    const commits = logs.map(log => log[index]).filter(Boolean).sort((a, b) => a.step - b.step);
    const other = commits.find(commit => commit.block !== commits[0].block);
    if (other) return {position: index + 1, step: other.step};
  }
  return null;
})();

// A step shows the first of these that it has.
const marks = [
  {kind: 'commit', sign: 'C', chainOnly: true},
  {kind: 'complete', sign: '✓'},
  {kind: 'adopt', sign: 'A'},
  {kind: 'noadopt', sign: 'N'},
  {kind: 'timeout', sign: 'T', chainOnly: true},
  {kind: 'refuse', sign: '×'},
];
const markOf = step => marks.find(mark => step.events.some(event => event.kind === mark.kind));

// What the violation's cause names: "n1 completed b", or a block.
const isBlamed = (() => {
  const cause = run.violation ? ` ${run.violation.cause.replace(/[,:]/g, '')} ` : '';
  const words = new Set(cause.split(/[ ()]/).concat(cause.split(' ')));
  const verbs = {commit: 'committed', complete: 'completed', adopt: 'adopted'};
  const event = (node, {kind, value, view}) => {
    const [, instance = view] = cause.match(/ in instance (\d+) /) || [];
    return Number(instance) === view && cause.includes(` n${node} ${verbs[kind]} ${value} `);
  };
  const step = ({number, node, events}) => Boolean(run.violation) &&
      (number === run.violation.step || events.some(each => event(node, each)));
  return {event, step, block: block => words.has(block.name)};
})();
