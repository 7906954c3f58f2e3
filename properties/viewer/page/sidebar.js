// The steps in words, and the details of the chosen block.
/* global run, stepAt, isBlamed, shown, html, classes */
/* exported stepsPanel, blockPanel */

function stepsPanel(show) {
  const list = document.getElementById('steps');
  const batch = 100;  // The list holds the present batch of steps and its two neighbours.
  let rows = new Map();
  let centre = null;

  function addNote(text, step) {
    list.append(html('li', {class: 'note', onclick: () => show({step})}, text));
  }

  function fill() {
    const first = Math.max(1, (centre - 1) * batch);
    const last = Math.min(run.steps.length, (centre + 2) * batch);
    list.replaceChildren();
    rows = new Map();
    if (first > 1) addNote('Earlier steps…', first - 1);
    for (const step of run.steps.slice(first - 1, last)) {
      const {number, time, text} = step;
      if (time !== undefined && (stepAt(number - 1) || {}).time === undefined) {
        addNote(`GST: now a message takes at most Δ = ${run.delta} ticks`, number);
      }
      const parts = [html('span', {class: 'number'}, number), html('span', {}, text)];
      rows.set(step, html('li', {onclick: () => show({step: number})}, ...parts));
      list.append(rows.get(step));
    }
    if (last < run.steps.length) addNote('Later steps…', last + 1);
  }

  return () => {
    if (centre !== Math.floor(shown.step / batch)) {
      centre = Math.floor(shown.step / batch);
      fill();
    }
    for (const [step, row] of rows) {
      const [now, future] = [step.number === shown.step, step.number > shown.step];
      row.className = classes('', {now, future, wrong: isBlamed.step(step)});
    }
    // Unlike scrollIntoView, this leaves the rest of the page where it is.
    const row = rows.get(stepAt(shown.step));
    const top = row ? row.offsetTop - list.offsetTop : 0;
    const bottom = row ? top + row.offsetHeight : 0;
    list.scrollTop = Math.min(Math.max(list.scrollTop, bottom + 80 - list.clientHeight), top - 80);
  };
}

function blockPanel(show) {
  const panel = document.getElementById('block');
  const link = (text, change) => html('button', {onclick: () => show(change)}, text);

  function parentLink(number) {
    const block = run.blocks[number];
    return block ? link(block.name, {block}) : 'some that no correct node saw ';
  }

  function stepLink({node, step, position}) {
    return link(`n${node}${position ? ` as #${position}` : ''} in step ${step}`, {step});
  }

  return () => {
    const {block} = shown;
    panel.hidden = block === null;
    if (panel.hidden) return;
    const facts = {
      digest: [block.digest],
      author: block.name === 'genesis' ? [] : [`n${block.author}`],
      payload: block.payload ? [block.payload] : [],
      parents: [...new Set(block.parents)].map(parentLink),
      delivered: block.deliveries.map(stepLink),
      committed: block.commits.map(stepLink),
    };
    const rows = Object.entries(facts).filter(([, parts]) => parts.length > 0);
    const items = rows.flatMap(([name, parts]) => [html('dt', {}, name), html('dd', {}, ...parts)]);
    const title = html('h2', {}, block.name, link('Close', {block: null}));
    panel.replaceChildren(title, html('dl', {}, ...items));
  };
}
