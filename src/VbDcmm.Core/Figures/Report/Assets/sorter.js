// The sorting page. SortingPage.cs writes its data: a row for each trace, and each preview in an element that is parsed only when needed.
const traces = data.traces.map((trace, index) => ({ ...trace, index }));
const previewElements = document.querySelectorAll('script.preview');
const previewOf = trace => JSON.parse(previewElements[trace.index].textContent);
const histogram = new KeptHistogram(byId('histogram'), data.histogramRange, traces[0].signalName);
const selection = new Selection(traces, recount);

// The plot, with a bar over the frames from which the list takes its figures.
class SpotView extends TraceView {
    draw() {
        super.draw();
        this.pen.fillStyle = accent;
        for (let i = 0; i < this.lit.length; i += 2) {
            const [left, right] = [this.lit[i], this.lit[i + 1]].map(frame => this.x(clamp(frame, this.from, this.to)));
            this.pen.fillRect(left, 0, right - left, 5);
        }
    }

    showTrace(trace, crop) {
        this.lit = trace.lit ?? [];
        this.show(previewOf(trace), trace.frames, trace.signalName, crop);
        const swatch = Object.assign(element('span'), { className: 'key', style: `background: ${accent}` });
        if (trace.score !== undefined) this.legend.append(element('span', swatch, 'Both dyes lit'));
    }
}

const viewer = Object.assign(new SpotView(byId('plot'), byId('legend'), crop), { lit: [] });
const verdictOf = trace => ({ true: 'Kept', false: 'Rejected', null: 'Undecided' })[selection.of(trace).keep];
const figure = (title, key, format, meaning) => ({ title, valueOf: trace => trace[key] ?? null, format, meaning, optional: true });
const columns = [
    { title: 'Name', valueOf: trace => trace.name },
    { ...figure('Condition', 'condition'), options: [...new Set(traces.map(trace => trace.condition).filter(Boolean))] },
    { title: 'Choice', valueOf: verdictOf, options: ['Undecided', 'Kept', 'Rejected'] },
    { title: 'Label', valueOf: trace => selection.of(trace).label || null },
    { ...figure('Score', 'score', fixed(2), 'How like one good molecule the spot is, from 0 to 1'), bestFirst: true },
    figure('Usable frames', 'usableFrames', whole, 'Frames with a signal and both dyes lit, before any bleaching'),
    figure('Median', 'median', rounded, 'The median of the signal'),
    figure('Noise', 'noise', rounded, 'The standard deviation of the signal from frame to frame'),
    figure('Brightness', 'brightness', rounded, 'Donor plus acceptor, above the background'),
    figure('Brightness / noise', 'brightnessToNoise', fixed(1)),
    figure('Wander', 'wander', fixed(2), 'How much the brightness changes, as a share of it'),
    figure('Dark share', 'darkShare', fixed(2), 'The share of the frames before bleaching that cannot be used'),
    figure('Correlation', 'correlation', fixed(2), 'Of donor and acceptor. FRET transitions make it negative'),
    figure('Bleach steps', 'bleachSteps', whole, 'Two steps mean two donors'),
    figure('Stoichiometry', 'stoichiometry', fixed(2), 'Near 0.5 for one dye of each kind'),
    figure('Transitions', 'transitions', whole, 'Changes of level'),
    figure('States', 'states', whole, 'The hidden states that the trace visits'),
].filter(column => !column.optional || traces.some(trace => column.valueOf(trace) !== null));
const list = new TraceList(byId('table'), traces, columns, {
    classOf: verdictOf,
    onPick: open,
    onReorder: ({ fromTop }) => open(!fromTop && list.rows.includes(current) ? current : list.rows[0]),
});
let current;

// The trace whose label is being typed, once a letter has changed it.
let labelled = null;

function recount(trace, before) {
    const after = selection.of(trace);
    const isSame = before.keep === after.keep && before.start === after.start && before.end === after.end;
    if (isSame || !(before.keep || after.keep)) return;
    const signal = channelOf(previewOf(trace), 'signal');
    if (before.keep) histogram.add(signal, selection.stretchOf(trace, before), -1);
    if (after.keep) histogram.add(signal, selection.stretchOf(trace, after), 1);
}

// The trace is undefined where the filter leaves none.
function open(trace) {
    if (trace !== current) labelled = null;
    current = trace;
    byId('plot').style.visibility = trace ? '' : 'hidden';
    viewer.height = clamp(innerHeight - 400, 320, 640);
    if (trace) viewer.showTrace(trace, selection.stretchOf(trace));
    list.reveal(trace);
    refresh();
}

function refresh() {
    const count = keep => whole(selection.choices.filter(choice => choice.keep === keep).length);
    const [from, to] = current ? selection.stretchOf(current).map(frame => frame + current.firstFrame) : [];
    const place = `${whole(list.rows.indexOf(current) + 1)} of ${whole(list.rows.length)}`;
    byId('name').textContent = !current ? 'No trace matches.' : current.condition ? `${current.name} (${current.condition})` : current.name;
    byId('verdict').textContent = current ? verdictOf(current) : '';
    byId('verdict').className = byId('verdict').textContent;
    byId('place').textContent = current ? `${place} · frames ${whole(from)} to ${whole(to - 1)}` : '';
    if (!labelled) byId('label').value = current ? selection.of(current).label : '';
    byId('doubts').textContent = byId('doubts').title = current?.warnings.join(' ') ?? '';
    byId('tally').textContent = `${count(true)} kept, ${count(false)} rejected, ${count(null)} undecided`;
    byId('kept-frames').textContent = `${whole(histogram.frames)} kept frames`;
    byId('saved').textContent = !selection.stored ? 'This browser cannot keep your work: save before you leave.'
        : selection.unsaved ? 'Not yet saved to a file' : '';
    const listed = list.passing().length, still = listed < list.rows.length ? 'that still match' : 'listed';
    byId('keep-listed').textContent = `Keep all ${whole(listed)} ${still}`;
    byId('reject-listed').textContent = `Reject all ${whole(listed)} ${still}`;
    byId('undo').disabled = selection.history.length === 0;
    byId('lit').disabled = !current?.lit;
    list.draw(current);
    histogram.draw(viewer.height - 170);
}

function move(steps) {
    open(list.rows[clamp(list.rows.indexOf(current) + steps, 0, list.rows.length - 1)]);
}

function change(changed, fields, options) {
    if (!current || changed.length === 0) return;
    selection.change(changed, fields, options);
    viewer.crop = selection.stretchOf(current);
    viewer.draw();
    refresh();
}

function crop(from, to) {
    change([current], { start: current.firstFrame + from, end: current.firstFrame + to - 1 });
}

function decide(keep) {
    if (current) selection.change([current], { keep });
    move(1);
}

const actions = {
    'keep': () => decide(true),
    'reject': () => decide(false),
    'previous': () => move(-1),
    'next': () => move(1),
    'lit': () => crop(current.lit[0], current.lit.at(-1)),
    'uncrop': () => change([current], { start: null, end: null }),
    'keep-listed': () => change(list.passing(), { keep: true }),
    'reject-listed': () => change(list.passing(), { keep: false }),
    'take-earlier': () => {
        selection.change([...earlierWork.keys()], trace => earlierWork.get(trace));
        byId('offer').hidden = true;
        open(current);
    },
    'leave-earlier': () => {
        selection.store({ unsaved: selection.unsaved });
        byId('offer').hidden = true;
    },
    'undo': () => {
        labelled = null;
        const changed = selection.undo();
        open(changed.length === 1 && list.rows.includes(changed[0]) ? changed[0] : current);
    },
    'save': () => {
        selection.save();
        refresh();
    },
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;

const press = id => () => byId(id).click();
const keys = {
    k: press('keep'), r: press('reject'), u: press('undo'), s: press('save'), b: press('lit'), c: press('uncrop'),
    arrowleft: press('previous'), arrowup: press('previous'), arrowright: press('next'), arrowdown: press('next'),
    pageup: () => move(-TraceList.rowsAPage), pagedown: () => move(TraceList.rowsAPage), home: () => move(-Infinity), end: () => move(Infinity),
    l: () => byId('label').select(),
    0: () => change([current], { label: '' }),
};
for (const digit of '123456789') keys[digit] = () => change([current], { label: digit });

addEventListener('keydown', event => {
    if (event.target.matches('input, select')) {
        if (event.key === 'Enter' || event.key === 'Escape') event.target.blur();
        return;
    }

    // On a keyboard without Latin letters, the key's place counts.
    const key = /^[ -~]+$/.test(event.key) ? event.key.toLowerCase() : event.code.replace(/^Key|^Digit/, '').toLowerCase();
    const action = event.altKey ? null : event.ctrlKey || event.metaKey ? { z: keys.u, s: keys.s }[key] : keys[key];
    if (!action) return;
    event.preventDefault();

    // A key that is held down must not decide on traces that nobody has seen.
    if (!(event.repeat && (key === 'k' || key === 'r'))) action();
});

// A box that kept the focus would swallow the next keys.
byId('table').addEventListener('change', event => event.target.matches('select') && event.target.blur());
byId('plot').addEventListener('pointerdown', () => document.activeElement.blur());

// Each letter is kept as it is typed, so nothing is left to do, or to lose, when the box is left.
byId('label').oninput = () => {
    const carriesOn = labelled === current;
    labelled = current;
    change([current], { label: byId('label').value.trim() }, { carriesOn });
};
byId('label').onblur = () => labelled = null;
addEventListener('resize', () => open(current));
addEventListener('beforeunload', event => !selection.stored && selection.unsaved && event.preventDefault());

// Another tab with the same traces must not overwrite this one's work, nor this one its.
addEventListener('storage', event => {
    if (event.key !== selection.storageKey) return;
    selection.restore();
    open(current);
});

traces.forEach(trace => recount(trace, Selection.blank));
selection.restore();
const earlierWork = selection.earlierWork();
byId('offer').hidden = earlierWork.size === 0;
byId('offer-text').textContent =
    `This page shows ${data.selectionName}. The browser has other choices for ${whole(earlierWork.size)} trace(s), from an earlier page.`;
byId('loading').remove();
byId('sorter').hidden = false;
open(list.rows.find(trace => selection.of(trace).keep === null) ?? list.rows[0]);
