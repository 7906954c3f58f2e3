// Making elements, and a drawing with a lane for each node that scrolls sideways.
/* global run */
/* exported html, svg, classes, widthOf, Strip */

// A child that is a string becomes a text node, so nothing in a run is ever read as markup.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'onclick') {
      element.addEventListener('click', value);
    } else {
      element.setAttribute(name, value);
    }
  }
  element.append(...children);
  return element;
}

function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

// classes('a', {b: true, c: false}) is 'a b'.
function classes(always, sometimes) {
  return [always, ...Object.keys(sometimes).filter(name => sometimes[name])].join(' ');
}

// Of a box around a text in a drawing, whose font is monospaced.
const widthOf = text => 6.7 * text.length + 14;

// Only what is in sight is drawn, so that a long run stays quick.
class Strip {
  // `lanes` lists nodes. `paint` is called with this strip, and adds the shapes.
  constructor(id, {lanes, laneHeight, top, paint}) {
    Object.assign(this, {lanes, laneHeight, top, paint});
    this.height = top + lanes.length * laneHeight + 6;
    this.drawing = svg('svg', {height: this.height});
    this.scroller = html('div', {class: 'scroller'}, this.drawing);
    this.scroller.addEventListener('scroll', () => this.draw());
    const names = lanes.map(node => {
      const note = html('small', {}, run.faulty[node] ? 'faulty' : '');
      const name = node < run.faulty.length ? `n${node}` : 'outsider';
      return html('div', {style: `height: ${laneHeight}px`}, name, note);
    });
    const margin = html('div', {class: 'names', style: `padding-top: ${top}px`}, ...names);
    document.getElementById(id).append(margin, this.scroller);
  }

  y(node) {
    return this.top + (this.lanes.indexOf(node) + 0.5) * this.laneHeight;
  }

  setWidth(width) {
    this.width = width;
    this.drawing.setAttribute('width', width);
  }

  inSight(from, to = from) {
    return Math.max(from, to) >= this.left && Math.min(from, to) <= this.right;
  }

  add(...shape) {
    this.shapes.append(svg(...shape));
  }

  addLanes() {
    for (const node of this.lanes) {
      const d = `M${this.left},${this.y(node)}H${this.right}`;
      this.add('path', {class: classes('lane', {faulty: run.faulty[node]}), d});
    }
  }

  draw() {
    const {scrollLeft, clientWidth} = this.scroller;
    this.left = scrollLeft - 200;
    this.right = scrollLeft + clientWidth + 200;
    this.shapes = document.createDocumentFragment();
    this.paint(this);
    this.drawing.replaceChildren(this.shapes);
  }

  // Scrolls no further than it must to keep x clear of the edges, and draws.
  reveal(x) {
    const {scrollLeft, clientWidth} = this.scroller;
    const margin = clientWidth / 5;
    this.scroller.scrollLeft = Math.min(Math.max(scrollLeft, x + margin - clientWidth), x - margin);
    this.draw();
  }
}
