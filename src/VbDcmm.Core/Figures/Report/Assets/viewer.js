// The plot of one trace, in the report and on the sorting page. TracePreview.cs describes the bytes.
const [donorColor, acceptorColor] = data.colors.slice(-2);
const stateColor = state => data.colors[(state - 1) % (data.colors.length - 2)];

// One channel's codes, where 0 is a missing frame, and what each stands for. Undefined if the trace lacks it.
function channelOf(preview, name) {
    if (preview[name] === undefined) return undefined;
    const text = atob(preview[name]), wide = name === 'signal' && preview.wide;
    const codes = wide ? new Uint16Array(text.length / 2) : new Uint8Array(text.length);
    for (let i = 0; i < codes.length; i++) codes[i] = wide ? text.charCodeAt(2 * i) + 256 * text.charCodeAt(2 * i + 1) : text.charCodeAt(i);
    const [low, high] = name === 'signal' ? preview.ranges : preview.ranges.slice(2), step = (high - low) / (wide ? 65534 : 254);
    return { codes, low, high, value: name === 'level' ? code => preview.levels[code - 1] : code => low + step * (code - 1) };
}

// Frames count from the start of the trace as it is, and a stretch [from, to] leaves out its end.
class TraceView {
    static margin = { left: 70, right: 20 };

    // With onCrop, a drag crops and a drag with Shift zooms. Without it, a drag zooms.
    constructor(canvas, legend, onCrop) {
        Object.assign(this, { canvas, legend, onCrop, dragStart: null, height: 400 });
        canvas.onpointerdown = event => {
            if (event.button !== 0 || !this.preview) return;
            this.dragStart = event.offsetX;
            canvas.setPointerCapture(event.pointerId);
        };
        canvas.onpointermove = event => {
            if (this.dragStart === null) return;
            this.draw();
            this.pen.fillStyle = `${accent}22`;
            this.pen.fillRect(this.dragStart, 0, event.offsetX - this.dragStart, canvas.clientHeight);
        };
        canvas.onpointerup = event => this.dragStart !== null && this.endDrag(event);
        canvas.onpointercancel = () => this.dragStart = null;
    }

    show(preview, frames, signalName, crop = null) {
        const names = ['signal', 'level', 'state', 'truth', 'donor', 'acceptor'];
        const channels = Object.fromEntries(names.map(name => [name, channelOf(preview, name)]));
        Object.assign(this, { preview, frames, signalName, crop, channels, from: 0, to: frames, dragStart: null });
        const states = [...new Set(channels.state?.codes).add(0), ...new Set(channels.truth?.codes)];
        const keys = [
            ...channels.donor ? [['Donor', donorColor], ['Acceptor', acceptorColor]] : [],
            [signalName, this.signalColor],
            ...channels.level ? [['Level path', ink]] : [],
            ...[...new Set(states)].filter(Boolean).sort((a, b) => a - b).map(state => [`State ${state}`, stateColor(state)]),
        ];
        const swatch = color => Object.assign(element('span'), { className: 'key', style: `background: ${color}` });
        this.legend.replaceChildren(...keys.map(([name, color]) => element('span', swatch(color), name)));
        this.draw();
    }

    get signalColor() { return this.channels.level ? pale : '#3d5a80'; }

    get room() { return this.width - TraceView.margin.left - TraceView.margin.right; }

    x(frame) { return TraceView.margin.left + this.room * (frame - this.from) / (this.to - this.from); }

    frameAt(x) { return this.from + (this.to - this.from) * clamp((x - TraceView.margin.left) / this.room, 0, 1); }

    zoom(from, to) {
        Object.assign(this, { from, to });
        this.draw();
    }

    endDrag(event) {
        const [from, to] = [this.dragStart, event.offsetX].map(x => Math.round(this.frameAt(x))).sort((a, b) => a - b);
        const isClick = Math.abs(event.offsetX - this.dragStart) <= 4 || to - from < 2;
        this.dragStart = null;
        if (isClick) this.zoom(0, this.frames);
        else if (this.onCrop && !event.shiftKey) this.onCrop(from, to);
        else this.zoom(from, to);
    }

    // Calls back with the least and greatest code of each visible point, and its pixels. Points that share half a pixel come as one.
    eachPoint(codes, visit) {
        const span = this.preview.stride === 1 ? 1 : this.preview.stride / 2;
        const first = Math.floor(this.from / span), end = Math.min(codes.length, Math.ceil(this.to / span));
        const merged = Math.max(1, Math.floor((end - first) / (2 * this.room)));
        for (let i = first; i < end; i += merged) {
            let least = 0, most = 0;
            for (let j = i; j < Math.min(end, i + merged); j++) {
                if (codes[j] && (!least || codes[j] < least)) least = codes[j];
                if (codes[j] > most) most = codes[j];
            }

            visit(least, most, this.x(Math.max(this.from, i * span)), this.x(Math.min(this.to, (i + merged) * span)));
        }
    }

    // A signal that is stored finely gets an axis that follows the zoom.
    signalLimits() {
        const { codes, low, high, value } = this.channels.signal;
        let [first, last] = [Infinity, 0];
        if (this.preview.wide) this.eachPoint(codes, (least, most) => [first, last] = [Math.min(first, least || first), Math.max(last, most)]);
        return first < last ? [value(first), value(last)] : [low, high];
    }

    drawStrip(title, top, height, [low, high], lines) {
        const { pen } = this, left = TraceView.margin.left, y = value => top + height * (high - clamp(value, low, high)) / (high - low);
        for (const { channel, color, stepped } of lines.filter(line => line.channel)) {
            let down = false;
            pen.beginPath();
            this.eachPoint(channel.codes, (least, most, start, end) => {
                if (most) {
                    const middle = (start + end) / 2;
                    pen[down ? 'lineTo' : 'moveTo'](stepped || !down ? start : middle, y(channel.value(least)));
                    if (stepped || !down || most > least) pen.lineTo(stepped ? end : middle, y(channel.value(most)));
                }

                down = most > 0;
            });
            Object.assign(pen, { strokeStyle: color, lineWidth: 1, lineJoin: 'bevel' });
            pen.stroke();
        }

        pen.fillStyle = ink;
        pen.fillRect(left - 1, top, 1, height);
        for (const tick of ticks(low, high, Math.max(3, height / 28))) {
            pen.fillRect(left - 5, y(tick), 4, 1);
            write(pen, tick, left - 8, y(tick), 'right');
        }

        write(pen, title, 9, top + height / 2, 'center', { turned: true });
        return top + height + 16;
    }

    drawBand(title, top, channel) {
        this.eachPoint(channel.codes, (_, state, left, right) => {
            this.pen.fillStyle = state ? stateColor(state) : '#fff';
            this.pen.fillRect(Math.floor(left), top, Math.ceil(right) - Math.floor(left), 14);
        });
        write(this.pen, title, TraceView.margin.left - 8, top + 7, 'right');
        return top + 20;
    }

    shadeOutsideCrop(bottom) {
        const [start, end] = this.crop.map(frame => this.x(clamp(frame, this.from, this.to)));
        this.pen.fillStyle = '#e4e6eac8';
        this.pen.fillRect(this.x(this.from), 4, start - this.x(this.from), bottom - 4);
        this.pen.fillRect(end, 4, this.x(this.to) - end, bottom - 4);
    }

    draw() {
        const { signal, level, state, truth, donor, acceptor } = this.channels, [firstFrame, frameTime] = this.preview.clock;
        this.pen = freshPen(this.canvas, this.height);
        this.width = this.canvas.clientWidth;
        const free = this.height - 70 - (state ? 20 : 0) - (truth ? 20 : 0), strip = donor ? (free - 16) / 2 : free;
        let top = 10;
        if (donor) {
            const lines = [{ channel: donor, color: donorColor }, { channel: acceptor, color: `${acceptorColor}c0` }];
            top = this.drawStrip('Intensity (a.u.)', top, strip, [donor.low, donor.high], lines);
        }

        const lines = [{ channel: signal, color: this.signalColor }, { channel: level, color: ink, stepped: true }];
        top = this.drawStrip(this.signalName, top, strip, this.signalLimits(), lines);
        if (state) top = this.drawBand('State', top, state);
        if (truth) top = this.drawBand('True', top, truth);
        if (this.crop) this.shadeOutsideCrop(top);
        const [start, end] = [this.from, this.to].map(frame => (firstFrame + frame) * (frameTime ?? 1));
        drawBottomAxis(this.pen, frameTime ? 'Time (s)' : 'Time (frames)', TraceView.margin.left, this.room, top, start, end);
    }
}
