// The messages between nodes, with time running to the right.
/* global run, stepAt, entries, markOf, isBlamed, shown, svg, classes, widthOf, Strip */
/* exported messagesPanel */

function messagesPanel(show) {
  const columns = assignColumns();
  const lanes = [...run.faulty.keys()];
  const laneHeight = Math.max(32, Math.min(run.isChain ? 50 : 84, 400 / lanes.length));
  const strip = new Strip('messages', {lanes, laneHeight, top: 20, paint});
  const gst = run.steps.find(step => step.time !== undefined);
  let pitch;
  const x = step => (step.column + 0.3) * pitch;

  // Steps of different nodes share a column, unless one caused the other or the clock has moved.
  function assignColumns() {
    let column = 0;
    const lastOf = [];
    for (const step of run.steps) {
      const before = stepAt(step.number - 1);
      const cause = step.message && stepAt(step.message.sentIn);
      const isTaken = lastOf[step.node] === column || (cause && cause.column === column);
      if (!before || before.time !== step.time || isTaken) ++column;
      step.column = lastOf[step.node] = column;
    }
    return column;
  }

  function paint() {
    const now = stepAt(shown.step);
    const inSight = run.steps.filter(step => strip.inSight(x(step)));
    if (now) {
      const wrong = run.violation && run.violation.step === now.number;
      const box = {x: x(now) - 14, width: 28, y: 16, height: strip.height - 18, rx: 6};
      strip.add('rect', {class: classes('cursor', {wrong}), ...box});
    }
    strip.addLanes();
    paintClock(inSight);
    for (const step of run.steps) {
      // A message that merely passes through the picture would only clutter it.
      const matters = () => step === now || strip.inSight(x(step)) || strip.inSight(origin(step));
      if (step.message && matters()) paintMessage(step);
    }
    inSight.forEach(paintStep);
    lanes.forEach(paintViews);
    inSight.filter(step => step.message && hasRoomForLabel(step)).forEach(paintLabel);
  }

  function paintClock(steps) {
    let free = -Infinity;
    for (const step of steps) {
      const before = stepAt(step.number - 1);
      if (step.time === undefined || (before && before.time === step.time)) continue;
      const left = x(step) - pitch / 2;
      if (step === gst) strip.add('path', {class: 'gst', d: `M${left},0V${strip.height}`});
      if (left < free) continue;
      const text = `${step === gst ? 'GST ' : ''}t=${step.time}`;
      strip.add('text', {class: 'caption', x: left + 4, y: 8}, text);
      free = left + 7 * text.length + 4;
    }
  }

  // When a faulty node sent its message is not known, so its arrow starts just before it arrives.
  function origin(step) {
    return step.message.sentIn ? x(stepAt(step.message.sentIn)) : x(step) - 0.7 * pitch;
  }

  function paintMessage(step) {
    const {from, kind, sentIn} = step.message;
    const [x1, y1, x2, y2] = [origin(step), strip.y(from), x(step), strip.y(step.node)];
    const bow = (run.isChain ? 0.5 : -0.5) * laneHeight;  // Away from most of the labels.
    const [bendX, bendY] = [(x1 + x2) / 2, y1 === y2 ? y1 + bow : (y1 + y2) / 2];
    const angle = Math.atan2(y2 - bendY, x2 - bendX) * 180 / Math.PI;
    const gap = markOf(step) ? 9 : 4;
    const next = sentIn > 0 && sentIn === shown.step;
    const states = {
      now: step.number === shown.step,
      next,
      future: step.number > shown.step && !next,
      dashed: run.faulty[from],
    };
    const line = svg('path', {d: `M${x1},${y1}Q${bendX},${bendY} ${x2},${y2}`});
    const transform = `translate(${x2},${y2}) rotate(${angle}) translate(-${gap},0)`;
    const head = svg('polygon', {points: '0,0 -7,-3 -7,3', transform});
    strip.add('g', {class: classes(`message ${kind}`, states)}, line, head);
  }

  function paintStep(step) {
    const mark = markOf(step);
    const {number} = step;
    const states = {
      now: number === shown.step,
      future: number > shown.step,
      wrong: isBlamed.step(step),
    };
    const attributes = {
      class: classes(`step ${mark ? mark.kind : ''}`, states),
      transform: `translate(${x(step)},${strip.y(step.node)})`,
      onclick: () => show({step: number}),
    };
    const shapes = [svg('circle', {class: 'target', r: 12}), svg('circle', {r: mark ? 9 : 4})];
    if (mark) shapes.push(svg('text', {class: 'centred'}, mark.sign));
    strip.add('g', attributes, svg('title', {}, `${number}. ${step.text}`), ...shapes);
  }

  function paintViews(node) {
    const lastViewOf = new Map(entries[node].map(({step, view}) => [step, view]));
    for (const [step, view] of lastViewOf) {
      const place = {x: x(stepAt(step)) + 8, y: strip.y(node) - 15};
      if (!strip.inSight(place.x)) continue;
      const style = classes('caption halo label', {future: step > shown.step});
      strip.add('text', {class: style, ...place}, `v${view}`);
    }
  }

  function hasRoomForLabel({number, message}) {
    return number === shown.step || (!run.isChain && widthOf(message.text) <= pitch + 10);
  }

  function paintLabel(step) {
    const {kind, text} = step.message;
    const half = widthOf(text) / 2;
    const states = {label: step.number === shown.step, future: step.number > shown.step};
    const place = {
      x: Math.max(half, Math.min(x(step), strip.width - half)),
      y: strip.y(step.node) + 21,
    };
    strip.add('text', {class: classes(`halo centred ${kind}`, states), ...place}, text);
  }

  return () => {
    const room = strip.scroller.clientWidth;
    pitch = Math.max(30, Math.min(110, Math.floor(room / (columns + 1.5))));
    strip.setWidth(Math.max(room, (columns + 1.5) * pitch));
    strip.reveal(shown.step ? x(stepAt(shown.step)) : 0);
  };
}
