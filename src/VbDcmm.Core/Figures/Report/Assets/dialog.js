// The report's window on one trace: its plot, warnings, rates and models.
const viewer = new TraceView(byId('plot'), byId('legend'));
let openPlace = 0;

function factTable(caption, header, rows) {
    const line = (tag, cells) => element('tr', ...cells.map(cell => element(tag, cell)));
    return rows.length ? element('table', element('caption', caption), line('th', header), ...rows.map(row => line('td', row))) : '';
}

function describe(detail) {
    const rates = detail.rates.map(([state, from, to, rate, lower, upper, events]) => [
        state ? `State ${state}, level ${from}→${to}` : `Switch ${from}→${to}`,
        events ? rounded(rate) : `< ${rounded(upper, 2)}`,
        events ? `${rounded(lower)} to ${rounded(upper)}` : 'upper limit',
        whole(events),
    ]);
    const digits = mean => 3 + Math.max(0, Math.floor(Math.log10(Math.abs(mean) / (detail.ranges[1] - detail.ranges[0]))));
    const models = Array.from({ length: detail.models.length / 3 }, (_, i) => detail.models.slice(3 * i, 3 * i + 3).map(value => rounded(value)));
    byId('doubts').append(...detail.warnings.map(warning => element('div', warning)));
    byId('facts').append(
        factTable(`Rate constants (${detail.clock[1] ? '1/s' : '1/frame'})`, ['Step', 'Rate', '95% interval', 'Events'], rates),
        factTable('Levels', ['Level', 'Mean'], detail.levels.map((mean, i) => [i + 1, rounded(mean, digits(mean))])),
        factTable('Models', ['K', 'States visited', 'G less the chosen (nats)'], models.length > 1 ? models : []));
}

function openTrace(place) {
    const trace = view.rows[place], detail = trace.detail, condition = data.conditions[trace.condition];
    const thinning = detail?.stride > 1 ? ` Thinned: each ${whole(detail.stride)} frames show as two points.` : '';
    openPlace = place;
    byId('name').textContent = condition ? `${trace.name} (${condition})` : trace.name;
    for (const id of ['legend', 'doubts', 'facts']) byId(id).replaceChildren();
    byId('hint').textContent = detail ? `Drag to zoom in, and click to see it all. The arrow keys go to the next trace.${thinning}`
        : 'The report had no room for this trace. Show-TimeTrace shows it.';
    byId('previous').disabled = place === 0;
    byId('next').disabled = place === view.rows.length - 1;
    byId('plot').hidden = !detail;
    byId('doubts').hidden = !detail?.warnings.length;
    if (!byId('viewer').open) byId('viewer').showModal();
    if (detail) {
        describe(detail);
        viewer.height = detail.donor ? 420 : 300;
        viewer.show(detail, trace.frames, data.signalName);
    }
}

byId('previous').onclick = () => openTrace(openPlace - 1);
byId('next').onclick = () => openTrace(openPlace + 1);
byId('close').onclick = () => byId('viewer').close();
addEventListener('keydown', event => {
    if (byId('viewer').open) byId({ ArrowLeft: 'previous', ArrowRight: 'next' }[event.key])?.click();
});
addEventListener('resize', () => byId('viewer').open && !byId('plot').hidden && viewer.draw());
