'use strict';
// What both pages use. Users' text only ever goes into a page as textContent.
const byId = id => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const [ink, pale, accent] = ['#1a1a1a', '#b8bdc4', '#332288'];
const whole = value => value.toLocaleString('en-US');
const fixed = digits => value => value.toFixed(digits).replace('-', '−');
const rounded = (value, digits = 3) =>
    value === null ? 'none' : String(+value.toPrecision(Math.min(digits, 15))).replace('Infinity', '∞').replace('-', '−');
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const nameOrder = new Intl.Collator('en', { numeric: true });

function element(tag, ...children) {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
}

// Marks the heading, and returns the rows in its order, the other way round at a second click. Empty cells come last either way.
function sortedBy(rows, valueOf, heading) {
    const sign = heading.ariaSort === 'ascending' ? -1 : 1;
    for (const other of heading.parentNode.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
    const compare = (a, b) => typeof a === 'string' ? nameOrder.compare(a, b) : a - b;
    return rows.map(row => [valueOf(row), row])
        .sort(([a], [b]) => a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b))
        .map(([, row]) => row);
}

// Round numbers for an axis.
function ticks(low, high, most) {
    const unit = 10 ** Math.floor(Math.log10((high - low) / most));
    const step = unit * [1, 2, 5, 10].find(factor => factor * unit * most >= high - low), first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => +((first + i) * step).toPrecision(12));
}

// Clears a canvas, and returns a pen that works in CSS pixels.
function freshPen(canvas, height) {
    const pen = canvas.getContext('2d');
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, height * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    return pen;
}

function write(pen, text, x, y, align, { turned = false } = {}) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(turned ? -Math.PI / 2 : 0);
    Object.assign(pen, { textAlign: align, textBaseline: 'middle', fillStyle: ink, font: '12px Helvetica, Arial, sans-serif' });
    pen.fillText(String(text).replace(/^-/, '−'), 0, 0);
    pen.restore();
}

function drawBottomAxis(pen, title, left, width, top, low, high) {
    pen.fillStyle = ink;
    pen.fillRect(left, top, width, 1);
    for (const tick of ticks(low, high, Math.max(4, width / 90))) {
        const x = left + width * (tick - low) / (high - low);
        pen.fillRect(x, top, 1, 5);
        write(pen, tick, x, top + 14, 'center');
    }

    write(pen, title, left + width / 2, top + 32, 'center');
}
