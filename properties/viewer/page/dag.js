// The DAG: a lane for each author, and a band for each view.
/* global run, correctNodes, stepAt, logs, fork, entries, isBlamed, shown, svg, classes, Strip */
/* global widthOf */
/* exported dagPanel, blockShape */

// A box with a text, centred on (x, y). A click chooses the block.
function blockShape(block, {x, y, text, states, show}, ...more) {
  const width = widthOf(text);
  const attributes = {
    class: classes(`block ${block.kind}`, {...states, chosen: block === shown.block}),
    transform: `translate(${x},${y})`,
    onclick: () => show({block: block === shown.block ? null : block}),
  };
  const box = {x: -width / 2, y: -10, width, height: 20, rx: block.kind === 'backbone' ? 3 : 10};
  const name = svg('text', {class: 'name centred'}, text);
  return ['g', attributes, svg('title', {}, block.name), svg('rect', box), name, ...more];
}

function dagPanel(show) {
  const [genesis] = run.blocks;
  const outsider = run.faulty.length;
  const laneOf = block => Math.min(block.author, outsider);
  const lanes = [...run.faulty.keys()];
  if (run.blocks.some(block => laneOf(block) === outsider)) lanes.push(outsider);
  const laneHeight = Math.max(48, Math.min(56, 280 / lanes.length));
  const strip = new Strip('dag', {lanes, laneHeight, top: 42, paint});
  const textOf = block => block.kind === 'backbone' ? block.name : block.kind[0];
  const parentsOf =
      block => [...new Set(block.parents)].map(number => run.blocks[number]).filter(Boolean);
  const bands = layOut();

  // Within its view, a block stands right of its parents and of its author's earlier blocks. But
  // an equivocating leader's proposals stand in pairs, one above the other.
  function layOut() {
    const blocksOf = new Map(run.senders.map((_, index) => [index + 1, []]));
    for (const block of run.blocks) {
      if (!blocksOf.has(block.view)) blocksOf.set(block.view, []);
      blocksOf.get(block.view).push(block);
    }
    let right = 0;
    return [...blocksOf].sort(([a], [b]) => a - b).map(([view, blocks]) => {
      const left = right;
      const ends = [];
      let unpaired = null;
      right = left + (view === 0 ? 0 : 130);
      for (const block of blocks) {
        const before = parentsOf(block).filter(parent => parent.view === view && parent.end);
        if (block.kind === 'backbone') {
          if (unpaired && unpaired.author === block.author && before.length === 0) {
            Object.assign(block, {x: unpaired.x, end: unpaired.end, y: unpaired.y + 13, low: true});
            unpaired.y -= 13;
            unpaired = null;
            continue;
          }
          unpaired = block;
        }
        const start = Math.max(ends[laneOf(block)] || left, ...before.map(parent => parent.end));
        const width = widthOf(textOf(block));
        block.end = ends[laneOf(block)] = start + 18 + width;
        block.x = block.end - width / 2;
        block.y = block === genesis ? (strip.top + strip.height - 6) / 2 : strip.y(laneOf(block));
        right = Math.max(right, block.end + 18);
      }
      return {view, left, right};
    });
  }

  const observers = () => shown.observer === null ? correctNodes : [shown.observer];
  const isSeen = ({node, step}) =>
      step <= shown.step && (shown.observer === null || shown.observer === node);
  const isDelivered = block =>
      block === genesis || block.deliveries.some(isSeen) || block.commits.some(isSeen);
  const isKnown = block => isDelivered(block) || block.arrivals.some(isSeen);

  // The last block of each commit, which is the backbone block of its view.
  const backbones = logs.map(
      log => log.filter(({view, block}) => block.kind === 'backbone' && block.view === view));

  function paint() {
    const seen = observers().map(node => backbones[node].filter(isSeen));
    bands.forEach((band, index) => paintBand(band, index, seen));
    strip.addLanes();
    const inSight = run.blocks.filter(block => strip.inSight(block.x));
    inSight.filter(isKnown).forEach(paintEdges);
    paintSpines(seen);
    inSight.forEach(paintBlock);
  }

  // A node has skipped a view once it has committed a later one without it.
  function paintBand({view, left, right}, index, seen) {
    if (!strip.inSight(left, right) || view === 0) return;
    const box = {x: left, width: right - left, y: 0, height: strip.height};
    if (index % 2 === 1) strip.add('rect', {class: 'band', ...box});
    const leader = view <= run.senders.length ? ` · n${run.senders[view - 1]}` : '';
    const x = Math.max(left, Math.min(strip.scroller.scrollLeft, right - 130)) + 8;
    strip.add('text', {class: 'caption', x, y: 11}, `view ${view}${leader}`);

    const past = seen.filter(backbone => backbone.some(commit => commit.view >= view));
    const skipping = past.filter(backbone => !backbone.some(commit => commit.view === view));
    if (skipping.length === 0) return;
    const names = skipping.map(([{node}]) => `n${node}`).join(' ');
    const text =
        svg('text', {x, y: 25}, skipping.length < past.length ? `skipped by ${names}` : 'skipped');
    strip.add('g', {class: 'skipped', 'data-view': view}, svg('rect', box), text);
  }

  function curve(from, to) {
    const [start, end] = [from.end, 2 * to.x - to.end];
    const middle = (start + end) / 2;
    const bow = from.y === to.y && Math.abs(end - start) > 60 ? 20 : 0;  // Past what is between.
    return `M${start},${from.y}C${middle},${from.y + bow} ${middle},${to.y + bow} ${end},${to.y}`;
  }

  // Across a skipped view the backbone keeps between the lanes, lest it seem to join a block there.
  function spine(from, to) {
    if (to.view <= from.view + 1) return curve(from, to);
    const lane = strip.y(laneOf(from));
    const y = lane + (from.y < lane || to.y <= lane ? -0.5 : 0.5) * laneHeight;
    const [start, end] = [from.end, 2 * to.x - to.end];
    return `M${start},${from.y}C${start + 12},${from.y} ${start + 4},${y} ${start + 20},${y}` +
        `H${end - 44}C${end - 8},${y} ${end - 32},${to.y} ${end},${to.y}`;
  }

  // An edge to a parent's parent says nothing new, and is drawn only for the chosen block.
  function paintEdges(block) {
    const parents = parentsOf(block);
    const implied = new Set(parents.flatMap(parentsOf));
    for (const parent of parents) {
      const chosen = shown.block === block || shown.block === parent;
      if (!chosen && implied.has(parent)) continue;
      strip.add('path', {class: classes('edge', {chosen}), d: curve(parent, block)});
    }
  }

  function paintSpines(seen) {
    const spines = new Map();
    for (const backbone of seen) {
      backbone.forEach(({block, position}, index) => {
        const parent = index === 0 ? genesis : backbone[index - 1].block;
        const wrong = fork && shown.step >= fork.step && position >= fork.position;
        if (strip.inSight(parent.x, block.x)) spines.set(spine(parent, block), wrong);
      });
    }
    for (const [d, wrong] of spines) {
      strip.add('path', {class: classes('spine backbone', {wrong}), d});
    }
  }

  function paintBlock(block) {
    const positions = [...new Set(block.commits.filter(isSeen).map(commit => commit.position))];
    const states = {
      future: !isKnown(block),
      undelivered: isKnown(block) && !isDelivered(block),
      committed: block === genesis || positions.length > 0,
      wrong: isBlamed.block(block),
    };
    const order = positions.map(position => `#${position}`).join(' ');
    const badge = svg('text', {class: 'order halo centred', y: block.low ? 19 : -18}, order);
    const {x, y} = block;
    strip.add(...blockShape(block, {x, y, text: textOf(block), states, show}, badge));
  }

  // The block just chosen, or else the view that the step's node is in.
  function focus(change) {
    if (change.block) return change.block.x;
    const now = stepAt(shown.step);
    if (!now) return 0;
    const entry = entries[now.node].filter(({step}) => step <= shown.step).pop();
    const band = bands.find(({view}) => entry && view === entry.view);
    return band ? band.left + 65 : 0;
  }

  return change => {
    strip.setWidth(Math.max(strip.scroller.clientWidth, bands[bands.length - 1].right));
    if (change.block === null) return strip.draw();
    strip.reveal(focus(change));
  };
}
