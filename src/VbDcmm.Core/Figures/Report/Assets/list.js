// The sorting page's list: it sorts by a column, filters by the boxes under the headings, and scrolls. Only the rows in view exist.
class TraceList {
    static rowsAPage = 10;
    static rowHeight = 26;

    // A column has a title, a meaning and valueOf. One with a format holds numbers, and one with options is filtered by a menu.
    constructor(table, traces, columns, { onPick, onReorder, classOf }) {
        Object.assign(this, { table, traces, columns, onPick, classOf, scroller: table.parentNode, sorted: traces, rows: traces, tests: [] });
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
            if (column.bestFirst) {
                heading.ariaSort = 'ascending';
                this.rows = this.sorted = sortedBy(traces, column.valueOf, heading);
            }

            boxes.append(element('td', ...this.boxesOf(column)));
        }

        this.scroller.onscroll = () => this.draw(this.current);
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
        this.rows = this.passing(this.sorted);
    }

    // The rows that pass the filter as they are now. One that was decided on since may not.
    passing(traces = this.rows) {
        const active = this.tests.map(test => [test, test.made.value]).filter(([, wanted]) => wanted !== '');
        return traces.filter(trace => active.every(([test, wanted]) => test.passes(trace, wanted)));
    }

    // Scrolls just enough to show a trace and its neighbours.
    reveal(trace) {
        this.draw(trace);
        const { scroller } = this, height = TraceList.rowHeight, top = Math.max(0, this.rows.indexOf(trace)) * height;
        const room = scroller.clientHeight - this.table.tHead.offsetHeight;
        scroller.scrollTop = clamp(scroller.scrollTop, top + 2 * height - room, top - height);
    }

    draw(current) {
        this.current = current;
        const height = TraceList.rowHeight, count = Math.ceil(Math.max(innerHeight, 240) / height);
        const first = clamp(Math.floor(this.scroller.scrollTop / height), 0, Math.max(0, this.rows.length - count));
        const shown = this.rows.slice(first, first + count);
        const spacer = rows => rows > 0 ? [Object.assign(element('tr'), { style: `height: ${rows * height}px` })] : [];
        this.table.tBodies[0].replaceChildren(...spacer(first), ...shown.map(trace => {
            const cells = this.columns.map(({ valueOf, format = String }) => valueOf(trace) === null ? '' : format(valueOf(trace)));
            const row = element('tr', ...cells.map(cell => element('td', cell)));
            row.className = this.classOf(trace);
            row.ariaCurrent = trace === current ? 'true' : null;
            row.onclick = () => this.onPick(trace);
            return row;
        }), ...spacer(this.rows.length - first - shown.length));
    }
}
