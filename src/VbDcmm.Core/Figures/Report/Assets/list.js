// The sorting page's list: it sorts by a column, filters by the boxes under the headings, and shows the rows round the current trace.
class TraceList {
    static rowsShown = 10;

    // A column has a title, a meaning and valueOf. One with a format holds numbers, and one with options is filtered by a menu.
    constructor(table, traces, columns, { onPick, onReorder }) {
        Object.assign(this, { table, traces, columns, onPick, sorted: traces, rows: traces, tests: [] });
        const [headings, boxes] = table.tHead.rows;
        for (const column of columns) {
            const heading = element('th', element('button', column.title));
            heading.title = column.meaning ?? '';
            heading.onclick = () => {
                this.sorted = sortedBy(traces, column.valueOf, heading);
                this.filter();
                onReorder({ fromTop: true });
            };
            headings.append(heading);
            boxes.append(element('td', ...this.boxesOf(column)));
        }

        boxes.oninput = () => {
            this.filter();
            onReorder({ fromTop: false });
        };
    }

    boxesOf({ title, valueOf, format, options }) {
        const box = (made, hint, passes) => {
            made.ariaLabel = `${title}: ${hint}`;
            this.tests.push({ made, passes: (trace, wanted) => passes(valueOf(trace), wanted) });
            return made;
        };
        const input = (type, hint, passes) => box(Object.assign(element('input'), { type, placeholder: hint, step: 'any' }), hint, passes);
        if (options) {
            const menu = element('select', new Option('All', ''), ...options.map(option => new Option(option, option)));
            return [box(menu, 'is', (value, wanted) => value === wanted)];
        }

        return !format ? [input('search', 'contains', (value, wanted) => (value ?? '').toLowerCase().includes(wanted.toLowerCase()))] : [
            input('number', 'min', (value, least) => value !== null && value >= +least),
            input('number', 'max', (value, most) => value !== null && value <= +most),
        ];
    }

    // Rows stay until the filter is changed, so that a decision never moves the list under the user.
    filter() {
        const active = this.tests.map(test => [test, test.made.value]).filter(([, wanted]) => wanted !== '');
        this.rows = this.sorted.filter(trace => active.every(([test, wanted]) => test.passes(trace, wanted)));
    }

    draw(current, classOf) {
        const first = clamp(this.rows.indexOf(current) - 2, 0, Math.max(0, this.rows.length - TraceList.rowsShown));
        this.table.tBodies[0].replaceChildren(...this.rows.slice(first, first + TraceList.rowsShown).map(trace => {
            const cells = this.columns.map(({ valueOf, format = String }) => valueOf(trace) === null ? '' : format(valueOf(trace)));
            const row = element('tr', ...cells.map(cell => element('td', cell)));
            row.className = classOf(trace);
            row.ariaCurrent = trace === current ? 'true' : null;
            row.onclick = () => this.onPick(trace);
            return row;
        }));
    }
}
