// The header, the keys, and the one function that changes what is shown.
/* global run, correctNodes, stepAt, entries, marks, markOf, shown, html */
/* global messagesPanel, dagPanel, logsPanel, outcomesPanel, stepsPanel, blockPanel */

const byId = id => document.getElementById(id);
const lastStep = run.steps.length;
const observers = [null, ...correctNodes];

writeHeader();
const makers = run.isChain ? [dagPanel, logsPanel, blockPanel] : [outcomesPanel];
const panels = [controlsPanel, messagesPanel, ...makers, stepsPanel].map(make => make(show));

// `change` holds new values for some fields of `shown`.
function show(change) {
  Object.assign(shown, change);
  shown.step = Math.max(0, Math.min(lastStep, shown.step));
  panels.forEach(update => update(change));
}

function writeHeader() {
  const {violation} = run;
  document.title = `bbca: ${violation ? `${violation.property} violated in ` : ''}${run.setting}`;
  byId('setting').append(run.setting);
  byId('about').append(run.about);
  byId('verdict').className = violation ? 'violated' : 'held';
  if (violation) {
    const what = html('b', {}, `Violated ${violation.property}`);
    byId('verdict').append(what, ` after ${violation.step} steps: ${violation.cause}`);
    byId('verdict').dataset.key = 'v';
  } else {
    byId('verdict').append(html('b', {}, 'No violation'), ` in ${lastStep} steps.`);
  }
  for (const {sign, kind, chainOnly} of marks) {
    const item = html('li', {class: chainOnly ? 'chain' : ''}, html('b', {}, sign), ` ${kind}`);
    byId('marks').append(item);
  }
  for (const element of document.querySelectorAll(run.isChain ? '.primitive' : '.chain')) {
    element.hidden = true;
  }
}

function controlsPanel() {
  const [slider, observer] = [byId('slider'), byId('observer')];
  slider.max = lastStep;
  slider.addEventListener('input', () => show({step: slider.valueAsNumber}));
  const names = observers.map(node => node === null ? 'of all correct nodes' : `of n${node}`);
  observer.append(...names.map(name => html('option', {}, name)));
  observer.addEventListener('change', () => show({observer: observers[observer.selectedIndex]}));
  let pending;

  return () => {
    const {time} = stepAt(shown.step) || {};
    const number = String(shown.step).padStart(String(lastStep).length);
    const clock = time === undefined ? 'before GST' : `t = ${time}`;
    byId('position').value = `step ${number} of ${lastStep} · ${clock.padEnd(10)}`;
    slider.value = shown.step;
    observer.selectedIndex = observers.indexOf(shown.observer);
    // Browsers limit how often a page may change its address.
    clearTimeout(pending);
    pending = setTimeout(() => history.replaceState(null, '', `#${shown.step}`), 200);
  };
}

// The steps that the longer jumps stop at, in order.
const markedSteps = run.steps.filter(markOf).map(step => step.number);
const viewSteps = (() => {
  let highest = 0;
  const inOrder = entries.flat().sort((a, b) => a.step - b.step);
  return inOrder.filter(({view}) => view > highest && (highest = view)).map(({step}) => step);
})();
const forward = stops => show({step: stops.find(step => step > shown.step) || lastStep});
const back = stops => show({step: stops.filter(step => step < shown.step).pop() || 0});

let player = null;
function playOrPause() {
  if (player === null) {
    if (shown.step === lastStep) show({step: 0});
    const advance = () => shown.step < lastStep ? show({step: shown.step + 1}) : playOrPause();
    player = setInterval(advance, lastStep > 200 ? 80 : 500);
  } else {
    clearInterval(player);
    player = null;
  }
  byId('play').textContent = player === null ? 'Play' : 'Pause';
}

const previous = shift => shift ? back(markedSteps) : show({step: shown.step - 1});
const next = shift => shift ? forward(markedSteps) : show({step: shown.step + 1});
const actions = {
  'ArrowLeft': previous,
  'ArrowUp': previous,
  'ArrowRight': next,
  'ArrowDown': next,
  'PageUp': () => back(viewSteps),
  'PageDown': () => forward(viewSteps),
  'Home': () => show({step: 0}),
  'End': () => show({step: lastStep}),
  'Escape': () => show({block: null}),
  'v': () => run.violation && show({step: run.violation.step}),
  's': () => {
    const {message} = stepAt(shown.step) || {};
    if (message && message.sentIn) show({step: message.sentIn});
  },
  'n': () => {
    show({observer: observers[(observers.indexOf(shown.observer) + 1) % observers.length]});
  },
  'p': playOrPause,
  '?': () => byId('keys').showModal(),
};

document.addEventListener('keydown', event => {
  const action = actions[event.key] || actions[event.key.toLowerCase()];
  const isForTheMenu = event.target === byId('observer') && /Up|Down/.test(event.key);
  if (!action || isForTheMenu || byId('keys').open) return;
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  action(event.shiftKey);
});
for (const control of document.querySelectorAll('[data-key]')) {
  control.addEventListener('click', event => actions[control.dataset.key](event.shiftKey));
}

// An address that ends in #12 opens at step 12. Any other opens at the violation, or at the end.
function followAddress() {
  const [, step = run.violation ? run.violation.step : lastStep] =
      location.hash.match(/^#(\d+)$/) || [];
  show({step: Number(step)});
}
window.addEventListener('hashchange', followAddress);
window.addEventListener('resize', () => show({}));
followAddress();
