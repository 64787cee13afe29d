// The viewer of one trace. TracePreview.cs describes the bytes.
const plot = byId('plot'), pen = plot.getContext('2d');
const [donorColor, acceptorColor] = data.colors.slice(-2), pale = '#b8bdc4', ink = '#1a1a1a';
const margin = { left: 70, right: 20 };
const stateColor = state => data.colors[(state - 1) % (data.colors.length - 2)];
const rounded = (value, digits = 3) => value === null ? 'none' : String(+value.toPrecision(Math.min(digits, 15))).replace('Infinity', '∞').replace('-', '−');
let shown = null;

function ticks(low, high, most) {
    const unit = 10 ** Math.floor(Math.log10((high - low) / most)), step = unit * [1, 2, 5, 10].find(factor => factor * unit * most >= high - low);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => +((first + i) * step).toPrecision(12));
}

function write(text, x, y, align, turned) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(turned ? -Math.PI / 2 : 0);
    Object.assign(pen, { textAlign: align, textBaseline: 'middle', fillStyle: ink, font: '12px Helvetica, Arial, sans-serif' });
    pen.fillText(String(text).replace(/^-/, '−'), 0, 0);
    pen.restore();
}

// Calls back with each visible point's byte and the pixels that its frames span. A thinned slot holds two points.
function eachPoint(bytes, visit) {
    const span = shown.detail.stride === 1 ? 1 : shown.detail.stride / 2;
    for (let i = Math.floor(shown.from / span); i < Math.min(bytes.length, shown.to / span); i++) {
        visit(bytes[i], shown.x(Math.max(shown.from, i * span)), shown.x(Math.min(shown.to, (i + 1) * span)));
    }
}

function drawStrip(title, top, height, low, high, lines) {
    const y = value => top + height * (high - value) / (high - low);
    for (const { bytes, color, levels } of lines) {
        let down = false;
        pen.beginPath();
        eachPoint(bytes, (byte, left, right) => {
            const level = byte ? y(levels ? levels[byte - 1] : low + (high - low) * (byte - 1) / 254) : 0;
            if (byte) pen[down ? 'lineTo' : 'moveTo'](levels || !down ? left : (left + right) / 2, level);
            if (byte && (levels || !down)) pen.lineTo(levels ? right : (left + right) / 2, level);
            down = byte > 0;
        });
        Object.assign(pen, { strokeStyle: color, lineWidth: 1, lineJoin: 'round' });
        pen.stroke();
    }

    pen.fillStyle = ink;
    pen.fillRect(margin.left - 1, top, 1, height);
    for (const tick of ticks(low, high, height / 28)) {
        pen.fillRect(margin.left - 5, y(tick), 4, 1);
        write(tick, margin.left - 8, y(tick), 'right');
    }

    write(title, 9, top + height / 2, 'center', true);
    return top + height + 16;
}

function drawBand(title, top, bytes) {
    eachPoint(bytes, (state, left, right) => {
        pen.fillStyle = state ? stateColor(state) : '#fff';
        pen.fillRect(Math.floor(left), top, Math.ceil(right) - Math.floor(left), 14);
    });
    write(title, margin.left - 8, top + 7, 'right');
    return top + 20;
}

function draw() {
    const { detail, channels } = shown, [low, high, dim, bright] = detail.ranges, [firstFrame, frameTime] = detail.clock;
    const width = plot.clientWidth, height = 280 + (channels.donor ? 126 : 0) + (channels.truth ? 20 : 0), room = width - margin.left - margin.right;
    [plot.width, plot.height] = [width * devicePixelRatio, height * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    shown.x = frame => margin.left + room * (frame - shown.from) / (shown.to - shown.from);
    shown.frame = x => shown.from + (shown.to - shown.from) * Math.min(1, Math.max(0, (x - margin.left) / room));
    let top = 10;
    if (channels.donor) top = drawStrip('Intensity (a.u.)', top, 110, dim, bright, [{ bytes: channels.donor, color: donorColor }, { bytes: channels.acceptor, color: `${acceptorColor}b0` }]);
    top = drawStrip(data.signalName, top, 190, low, high, [{ bytes: channels.signal, color: pale }, { bytes: channels.level, color: ink, levels: detail.levels }]);
    top = drawBand('State', top, channels.state);
    if (channels.truth) top = drawBand('True', top, channels.truth);
    const step = frameTime ?? 1;
    pen.fillStyle = ink;
    pen.fillRect(margin.left, top, room, 1);
    for (const tick of ticks((firstFrame + shown.from) * step, (firstFrame + shown.to) * step, Math.max(2, room / 90))) {
        const x = shown.x(tick / step - firstFrame);
        pen.fillRect(x, top, 1, 5);
        write(tick, x, top + 14, 'center');
    }

    write(frameTime ? 'Time (s)' : 'Time (frames)', margin.left + room / 2, top + 32, 'center');
}

function factTable(caption, header, rows) {
    const line = (tag, cells) => element('tr', ...cells.map(cell => element(tag, cell)));
    return rows.length ? element('table', element('caption', caption), line('th', header), ...rows.map(row => line('td', row))) : '';
}

function describe({ detail, channels }) {
    const states = [...new Set([...channels.state, ...channels.truth ?? []])].filter(Boolean).sort();
    const keys = [...channels.donor ? [['Donor', donorColor], ['Acceptor', acceptorColor]] : [], [data.signalName, pale], ['Level path', ink], ...states.map(state => [`State ${state}`, stateColor(state)])];
    byId('legend').append(...keys.map(([name, color]) => element('span', Object.assign(element('span'), { className: 'key', style: `background: ${color}` }), name)));
    byId('doubts').append(...detail.warnings.map(warning => element('div', warning)));
    const models = Array.from({ length: detail.models.length / 3 }, (_, i) => detail.models.slice(3 * i, 3 * i + 3));
    byId('facts').append(
        factTable(`Rate constants (${detail.clock[1] ? '1/s' : '1/frame'})`, ['Step', 'Rate', '95% interval', 'Events'], detail.rates.map(([state, from, to, rate, lower, upper, events]) =>
            [state ? `State ${state}, level ${from}→${to}` : `Switch ${from}→${to}`, rounded(rate), `${rounded(lower)} to ${rounded(upper)}`, whole(events)])),
        factTable('Levels', ['Level', 'Mean'], detail.levels.map((mean, i) => [i + 1, rounded(mean, 3 + Math.max(0, Math.floor(Math.log10(Math.abs(mean) / (detail.ranges[1] - detail.ranges[0])))))])),
        factTable('Models', ['K', 'States visited', 'G less the chosen (nats)'], models.length > 1 ? models.map(model => model.map(value => rounded(value))) : []));
}

function openTrace(place) {
    const trace = view.rows[place], detail = trace.detail, channels = {};
    for (const name of ['signal', 'level', 'state', 'truth', 'donor', 'acceptor']) {
        if (detail?.[name]) channels[name] = Uint8Array.from(atob(detail[name]), letter => letter.charCodeAt(0));
    }

    shown = { place, trace, detail, channels, from: 0, to: trace.frames };
    byId('name').textContent = data.conditions[trace.condition] ? `${trace.name} (${data.conditions[trace.condition]})` : trace.name;
    for (const id of ['legend', 'doubts', 'facts']) byId(id).replaceChildren();
    byId('hint').textContent = !detail ? 'The report had no room for this trace. Export-VbDcmmFigure draws it.'
        : `Drag to zoom in, and click to see it all. The arrow keys go to the next trace.${detail.stride > 1 ? ` Thinned: each ${whole(detail.stride)} frames show as their lowest and highest value.` : ''}`;
    byId('previous').disabled = place === 0;
    byId('next').disabled = place === view.rows.length - 1;
    plot.hidden = !detail;
    byId('doubts').hidden = !detail?.warnings.length;
    if (!byId('viewer').open) byId('viewer').showModal();
    if (detail) {
        describe(shown);
        draw();
    }
}

let dragStart = null;
plot.onpointerdown = event => {
    dragStart = event.offsetX;
    plot.setPointerCapture(event.pointerId);
};
plot.onpointermove = event => {
    if (dragStart === null) return;
    draw();
    pen.fillStyle = '#33228822';
    pen.fillRect(dragStart, 0, event.offsetX - dragStart, plot.clientHeight);
};
plot.onpointerup = event => {
    if (dragStart === null) return;
    const [from, to] = [dragStart, event.offsetX].map(shown.frame).sort((a, b) => a - b);
    [shown.from, shown.to] = Math.abs(event.offsetX - dragStart) > 4 && to - from > 2 ? [Math.floor(from), Math.ceil(to)] : [0, shown.trace.frames];
    dragStart = null;
    draw();
};
byId('previous').onclick = () => openTrace(shown.place - 1);
byId('next').onclick = () => openTrace(shown.place + 1);
byId('close').onclick = () => byId('viewer').close();
addEventListener('keydown', event => {
    if (byId('viewer').open) byId({ ArrowLeft: 'previous', ArrowRight: 'next' }[event.key])?.click();
});
addEventListener('resize', () => byId('viewer').open && shown.detail && draw());
