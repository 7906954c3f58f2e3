// What the correct nodes have decided: their logs in the chain, and their answers in the primitive.
/* global run, correctNodes, logs, fork, isBlamed, shown, html, svg, classes, Strip */
/* global blockShape, widthOf */
/* exported logsPanel, outcomesPanel */

function logsPanel(show) {
  const strip = new Strip('logs', {lanes: correctNodes, laneHeight: 26, top: 18, paint});

  // Position p lies between edges[p - 1] and edges[p].
  const edges = [0];
  for (let index = 0; logs.some(log => log[index]); ++index) {
    const widths = logs.map(log => log[index] ? widthOf(log[index].block.name) : 0);
    edges.push(edges[index] + Math.max(...widths) + 10);
  }
  const middle = position => (edges[position - 1] + edges[position]) / 2;
  const hasForked = () => fork !== null && shown.step >= fork.step;

  function paint() {
    for (let position = 1; position < edges.length; ++position) {
      if (strip.inSight(middle(position))) paintPosition(position);
    }
    if (edges.length === 1) {
      strip.add('text', {class: 'caption', y: 8}, 'No node commits anything in this run.');
    }
  }

  function paintPosition(position) {
    const x = middle(position);
    const wrong = hasForked() && position === fork.position;
    const text = `#${position}${wrong ? ' fork' : ''}`;
    const caption = svg('text', {class: 'centred', x, y: 9}, text);
    if (wrong) {
      const left = edges[position - 1];
      const box = {x: left, width: edges[position] - left, height: strip.height - 3, rx: 5};
      strip.add('g', {class: 'fork wrong'}, svg('rect', box), caption);
    } else {
      strip.add('g', {class: 'caption'}, caption);
    }
    for (const {node, step, block} of logs.map(log => log[position - 1]).filter(Boolean)) {
      const states = {committed: step <= shown.step, future: step > shown.step, wrong};
      strip.add(...blockShape(block, {x, y: strip.y(node), text: block.name, states, show}));
    }
  }

  // The block just chosen, or the fork, or the end of the longest log.
  function focus(change) {
    if (change.block && change.block.commits.length > 0) return change.block.commits[0].position;
    if (hasForked()) return fork.position;
    return Math.max(...logs.map(log => log.filter(({step}) => step <= shown.step).length));
  }

  return change => {
    strip.setWidth(Math.max(strip.scroller.clientWidth, edges[edges.length - 1]));
    if (change.block === null) return strip.draw();
    strip.reveal(focus(change) === 0 ? 0 : middle(focus(change)));
  };
}

function outcomesPanel() {
  const columns = [
    {title: 'ECHO', kinds: ['echo']},
    {title: 'READY', kinds: ['ready']},
    {title: 'Probes', kinds: ['adopt', 'noadopt']},
    {title: 'Completed', kinds: ['complete']},
  ];

  function row(node, instance) {
    const steps = run.steps.slice(0, shown.step).filter(step => step.node === node);
    const past = steps.flatMap(step => step.events).filter(event => event.view === instance);
    const cells = columns.map(({kinds}) => {
      const events = past.filter(event => kinds.includes(event.kind));
      const words = events.map(({kind, value}) => kinds.length > 1 ? `${kind} ${value}` : value);
      const wrong = events.some(event => isBlamed.event(node, event));
      const text = [...new Set(words)].map(word => word.trim()).join(', ');
      return html('td', {class: classes('', {wrong})}, text || '·');
    });
    return html('tr', {}, html('th', {}, `n${node}`), ...cells);
  }

  function table(sender, index) {
    const caption = html('caption', {}, `Instance ${index + 1}, whose sender is n${sender}`);
    const titles = columns.map(({title}) => html('th', {}, title));
    const rows = correctNodes.map(node => row(node, index + 1));
    return html('table', {}, caption, html('tr', {}, html('th', {}), ...titles), ...rows);
  }

  return () => document.getElementById('outcomes').replaceChildren(...run.senders.map(table));
}
