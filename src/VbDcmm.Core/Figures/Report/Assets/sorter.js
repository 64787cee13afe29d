// The sorting page. SortingPage.cs writes its data: a row for each trace, and each preview in an element that is parsed only when needed.
const traces = data.traces.map((trace, index) => ({ ...trace, index }));
const previewElements = document.querySelectorAll('script.preview');
const previewOf = trace => JSON.parse(previewElements[trace.index].textContent);
const histogram = new KeptHistogram(byId('histogram'), data.histogramRange, traces[0].signalName);
const selection = new Selection(traces, recount);
const viewer = new TraceView(byId('plot'), byId('legend'), crop);
const verdictOf = trace => ({ true: 'Kept', false: 'Rejected', null: 'Undecided' })[selection.of(trace).keep];
const figure = (title, key, format, meaning) => ({ title, valueOf: trace => trace[key] ?? null, format, meaning, optional: true });
const columns = [
    { title: 'Name', valueOf: trace => trace.name },
    { ...figure('Condition', 'condition'), options: [...new Set(traces.map(trace => trace.condition).filter(Boolean))] },
    { title: 'Choice', valueOf: verdictOf, options: ['Undecided', 'Kept', 'Rejected'] },
    { title: 'Label', valueOf: trace => selection.of(trace).label || null },
    figure('Usable frames', 'usableFrames', whole, 'Frames with a signal and both dyes lit, before any bleaching'),
    figure('Median', 'median', rounded, 'The median of the signal'),
    figure('Noise', 'noise', rounded, 'The standard deviation of the signal from frame to frame'),
    figure('Brightness', 'brightness', rounded, 'Donor plus acceptor, above the background'),
    figure('Brightness / noise', 'brightnessToNoise', fixed(1)),
    figure('Correlation', 'correlation', fixed(2), 'Of donor and acceptor. FRET transitions make it negative'),
    figure('Bleach steps', 'bleachSteps', whole, 'Two steps mean two donors'),
    figure('Stoichiometry', 'stoichiometry', fixed(2), 'Near 0.5 for one dye of each kind'),
    figure('Transitions', 'transitions', whole, 'Changes of level'),
    figure('States', 'states', whole, 'The hidden states that the trace visits'),
].filter(column => !column.optional || traces.some(trace => column.valueOf(trace) !== null));
const list = new TraceList(byId('table'), traces, columns, {
    onPick: open,
    onReorder: ({ fromTop }) => open(!fromTop && list.rows.includes(current) ? current : list.rows[0]),
});
let current;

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
    current = trace;
    byId('plot').style.visibility = trace ? '' : 'hidden';
    viewer.height = clamp(innerHeight - 400, 320, 640);
    if (trace) viewer.show(previewOf(trace), trace.frames, trace.signalName, selection.stretchOf(trace));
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
    byId('label').value = current ? selection.of(current).label : '';
    byId('doubts').textContent = byId('doubts').title = current?.warnings.join(' ') ?? '';
    byId('tally').textContent = `${count(true)} kept, ${count(false)} rejected, ${count(null)} undecided`;
    byId('kept-frames').textContent = `${whole(histogram.frames)} kept frames`;
    byId('saved').textContent = !selection.stored ? 'This browser cannot keep your work: save before you leave.'
        : selection.unsaved ? 'Not yet saved to a file' : '';
    byId('keep-listed').textContent = `Keep all ${whole(list.rows.length)} listed`;
    byId('reject-listed').textContent = `Reject all ${whole(list.rows.length)} listed`;
    byId('undo').disabled = selection.history.length === 0;
    byId('lit').disabled = !current?.lit;
    list.draw(current, verdictOf);
    histogram.draw(viewer.height - 170);
}

function move(steps) {
    open(list.rows[clamp(list.rows.indexOf(current) + steps, 0, list.rows.length - 1)]);
}

function change(changed, fields) {
    if (!current) return;
    selection.change(changed, fields);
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
    'lit': () => crop(...current.lit),
    'uncrop': () => change([current], { start: null, end: null }),
    'keep-listed': () => change(list.rows, { keep: true }),
    'reject-listed': () => change(list.rows, { keep: false }),
    'undo': () => {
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
    pageup: () => move(-TraceList.rowsShown), pagedown: () => move(TraceList.rowsShown), home: () => move(-Infinity), end: () => move(Infinity),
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
    action();
});

// A box that kept the focus would swallow the next keys.
byId('table').addEventListener('change', event => event.target.matches('select') && event.target.blur());
byId('plot').addEventListener('pointerdown', () => document.activeElement.blur());
byId('label').onchange = () => change([current], { label: byId('label').value.trim() });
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
byId('loading').remove();
byId('sorter').hidden = false;
open(traces.find(trace => selection.of(trace).keep === null) ?? traces[0]);
