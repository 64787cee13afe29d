// The report's table of traces. The fields are in the order that ReportData.cs writes them.
const traces = data.traces.map(([name, condition, frames, levels, transitions, states, switches, snr, gain, dTotal, reliable, overlap, warnings, detail], index) =>
    ({ index, name, condition, frames, levels, transitions, states, switches, snr, gain, dTotal, reliable, overlap, warnings, warningCount: warnings.length, detail }));

const columns = [
    ['name', 'Name', String],
    ['condition', 'Condition', index => data.conditions[index], 'The label given on import'],
    ['frames', 'Frames', whole],
    ['levels', 'Levels', whole],
    ['snr', 'Signal to noise', fixed(1), 'The least gap between levels, in units of their noise'],
    ['transitions', 'Transitions', whole, 'Changes of level'],
    ['states', 'States', whole, 'The hidden states that the trace visits'],
    ['switches', 'Switches', whole, 'Changes of state'],
    ['gain', 'Evidence gain', fixed(1), 'The log evidence for several states less that for one, in nats'],
    ['dTotal', 'DTotal', fixed(1), 'From about 7, the states are decoded well'],
    ['reliable', 'Reliable', value => value ? 'yes' : 'no'],
    ['overlap', 'Overlap', fixed(3), 'The share of steps whose state is decoded right'],
    ['warningCount', 'Warnings', value => value ? whole(value) : ''],
].filter(([key]) => key === 'condition' ? data.conditions.length > 1 : traces.some(trace => trace[key] !== null));

const screenRows = 25;
let pageSize = screenRows;
const view = { sorted: traces, rows: traces, page: 0, warning: -1 };
const kinds = {
    all: () => true,
    several: trace => trace.states > 1,
    reliable: trace => trace.reliable === 1,
    one: trace => trace.states === 1,
    warned: trace => trace.warningCount > 0,
    warning: trace => trace.warnings.includes(view.warning),
};

function showPage(page) {
    view.page = page;
    const first = page * pageSize, rows = view.rows.slice(first, first + pageSize);
    byId('table').tBodies[0].replaceChildren(...rows.map((trace, i) => {
        const row = element('tr', ...columns.map(([key, , format]) => element('td', trace[key] === null ? '' : format(trace[key]))));
        row.tabIndex = 0;
        row.onclick = () => openTrace(first + i);
        row.onkeydown = event => {
            if (event.key === 'Enter') {
                event.preventDefault();
                row.click();
            }
        };
        return row;
    }));
    byId('shown').textContent = rows.length ? `${whole(first + 1)} to ${whole(first + rows.length)} of ${whole(view.rows.length)}` : 'No trace matches.';
    byId('back').disabled = page === 0;
    byId('forward').disabled = first + pageSize >= view.rows.length;
}

function filter() {
    const text = byId('search').value.toLowerCase(), condition = byId('condition').value, kind = kinds[byId('kind').value];
    view.rows = view.sorted.filter(trace => kind(trace) && (condition === '' || trace.condition === +condition) && trace.name.toLowerCase().includes(text));
    showPage(0);
}

for (const [key, title, , meaning] of columns) {
    const heading = element('th', element('button', title));
    heading.title = meaning ?? '';
    heading.onclick = () => {
        view.sorted = sortedBy(traces, trace => trace[key], heading);
        filter();
    };
    byId('table').tHead.rows[0].append(heading);
}

data.conditions.forEach((name, index) => byId('condition').add(new Option(name || 'No condition', index)));
byId('condition').hidden = data.conditions.length < 2;
for (const id of ['search', 'condition', 'kind']) byId(id).oninput = filter;
byId('back').onclick = () => showPage(view.page - 1);
byId('forward').onclick = () => showPage(view.page + 1);
for (const link of document.querySelectorAll('[data-warning]')) {
    link.onclick = () => {
        view.warning = +link.dataset.warning;
        [byId('search').value, byId('condition').value, byId('kind').value] = ['', '', 'warning'];
        filter();
    };
}

// Paper has no pages to turn.
for (const [moment, size] of [['beforeprint', traces.length], ['afterprint', screenRows]]) {
    addEventListener(moment, () => {
        pageSize = size;
        showPage(0);
    });
}

filter();
