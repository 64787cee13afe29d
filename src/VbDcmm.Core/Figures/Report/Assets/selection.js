// What has been decided of each trace. The browser keeps it over a reload; Select-TimeTrace reads the CSV.
// A choice has keep (true, false or null), start and end (original frame numbers, both included, or null) and label.
class Selection {
    static blank = Object.freeze({ keep: null, start: null, end: null, label: '' });

    // onChange hears of each trace whose choice changes, with the choice that it had.
    constructor(traces, onChange) {
        const family = `vbdcmm-selection-${data.fingerprint}`;
        Object.assign(this, { traces, onChange, history: [], unsaved: false, stored: true, storageKey: family + data.edition, latestKey: `${family}-latest` });
        this.choices = traces.map(trace => trace.choice);
    }

    of(trace) { return this.choices[trace.index]; }

    // The kept frames, as the viewer counts them.
    stretchOf(trace, { start, end } = this.of(trace)) {
        const within = frame => clamp(frame - trace.firstFrame, 0, trace.frames);
        return [start === null ? 0 : within(start), end === null ? trace.frames : within(end + 1)];
    }

    // The fields may depend on the trace. A change that carries on the last one, as each letter of a label does, is undone with it.
    change(traces, fields, { carriesOn = false } = {}) {
        if (!carriesOn) this.history.push(traces.map(trace => [trace, this.of(trace)]));
        traces.forEach(trace => this.put(trace, { ...this.of(trace), ...fields instanceof Function ? fields(trace) : fields }));
        this.store({ unsaved: true });
    }

    // Returns the traces that it changed back.
    undo() {
        const step = this.history.pop() ?? [];
        step.forEach(([trace, choice]) => this.put(trace, choice));
        if (step.length) this.store({ unsaved: true });
        return step.map(([trace]) => trace);
    }

    put(trace, choice) {
        const before = this.of(trace);
        this.choices[trace.index] = choice;
        this.onChange(trace, before);
    }

    store({ unsaved }) {
        this.unsaved = unsaved;
        const choices = this.choices.map((choice, i) => choice === this.traces[i].choice ? 0 : [choice.keep, choice.start, choice.end, choice.label]);
        try {
            localStorage.setItem(this.storageKey, JSON.stringify({ unsaved, choices }));
            localStorage.setItem(this.latestKey, JSON.stringify(this.storageKey));
            this.stored = true;
        } catch {
            this.stored = false;
        }
    }

    load(key) {
        try {
            return JSON.parse(localStorage.getItem(key));
        } catch {
            this.stored = false;
            return null;
        }
    }

    // The work that the browser has kept under a key, or null.
    kept(key) {
        const kept = this.load(key), choiceOf = ([keep, start, end, label]) => ({ keep, start, end, label });
        if (kept?.choices?.length !== this.traces.length) return null;
        return { unsaved: kept.unsaved, choices: kept.choices.map((cells, i) => cells ? choiceOf(cells) : this.traces[i].choice) };
    }

    restore() {
        const kept = this.kept(this.storageKey);
        this.unsaved = kept?.unsaved ?? false;
        kept?.choices.forEach((choice, i) => this.put(this.traces[i], choice));
    }

    // The choices, by trace, in which the work on an earlier page of the same traces and file differs. They are only offered.
    earlierWork() {
        const key = this.load(this.latestKey), kept = data.edition && key !== this.storageKey ? this.kept(key) : null;
        const differs = ([trace, choice]) => Object.keys(Selection.blank).some(field => choice[field] !== this.of(trace)[field]);
        const changed = (kept?.choices ?? []).map((choice, i) => [this.traces[i], choice]).filter(([trace, choice]) => choice !== trace.choice);
        return new Map(changed.filter(differs));
    }

    // An apostrophe stops a spreadsheet from running text as a formula. SelectionFile.cs takes it off again.
    toCsv() {
        const text = value => `"${(/^'* *[=+\-@\t\r\n]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
        const rows = [...this.traces.map(trace => ({ ...trace, choice: this.of(trace) })), ...data.otherRows];
        const hasConditions = rows.some(row => row.condition);
        const lines = rows.map(({ name, condition, choice }) => [
            text(name),
            choice.keep === null ? '' : choice.keep ? 'True' : 'False',
            choice.start ?? '',
            choice.end ?? '',
            text(choice.label),
            ...hasConditions ? [text(condition ?? '')] : [],
        ].join(','));
        return `\ufeffName,Keep,Start,End,Label${hasConditions ? ',Condition' : ''}\r\n${lines.join('\r\n')}\r\n`;
    }

    save() {
        const link = element('a');
        link.href = URL.createObjectURL(new Blob([this.toCsv()], { type: 'text/csv' }));
        link.download = data.selectionName;
        link.click();
        this.store({ unsaved: false });
    }
}
