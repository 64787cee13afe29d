// The histogram of the kept frames. It adds and takes away one trace at a time, so that a key never has to wait for it.
class KeptHistogram {
    static binCount = 60;

    constructor(canvas, [low, high], title) {
        Object.assign(this, { canvas, low, high, title, bins: new Float64Array(KeptHistogram.binCount), frames: 0 });
    }

    // The sign is 1 to add a stretch of a signal, and -1 to take it away.
    add({ codes, value }, [from, to], sign) {
        const perUnit = this.bins.length / (this.high - this.low);

        // A code stands for a range of values. Spreading its frames over that range keeps a comb out of the bars.
        for (let t = from; t < to; t++) {
            if (!codes[t]) continue;
            const bin = Math.floor((value(codes[t] + (t * 0.618034) % 1 - 0.5) - this.low) * perUnit);
            if (bin >= 0 && bin < this.bins.length) this.bins[bin] += sign;
            this.frames += sign;
        }
    }

    draw(height) {
        const pen = freshPen(this.canvas, height), left = 16, width = this.canvas.clientWidth - 2 * left, bottom = height - 44;
        const tallest = Math.max(1, ...this.bins), barWidth = width / this.bins.length;
        pen.fillStyle = '#3d5a80';
        this.bins.forEach((count, i) => pen.fillRect(left + i * barWidth, bottom, barWidth + 0.3, -(bottom - 6) * count / tallest));
        drawBottomAxis(pen, this.title, left, width, bottom, this.low, this.high);
    }
}
