using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>
/// Dwell histograms after Sigworth and Sine (1987), with a fitted scheme's curve. Each exponential peaks at its time constant.
/// </summary>
internal static class SchemeDwellFigure
{
    public static Figure Draw(SchemeFit fit, Look look, Workers workers)
    {
        if (DwellHistogram.List(fit, workers) is not [_, ..] histograms)
        {
            return new([[Panel.Saying("There is no whole dwell to draw. Photons give none, nor do several channels or a scheme that is left for good.")]]);
        }

        string unit = fit.Unit == "1/s" ? "s" : "frames";
        var byCondition = histograms.GroupBy(histogram => histogram.Condition).ToArray();
        return Figure.SideBySide(byCondition, condition => condition.Key.LabelAmong(fit.Conditions), (condition, notes) =>
        {
            (int step, int fewest) = DwellHistogram.Sampling(fit);
            notes.Add(fit.Decode is null
                ? "The curve allows for missed events."
                : $"Dwells of under {fewest * step} frames count as missed, in the decoded paths and in the curve. "
                    + "Where levels overlap, the paths lose more than that.");
            return condition.Select(histogram => Draw(histogram, unit, look));
        });
    }

    private static Panel Draw(DwellHistogram histogram, string unit, Look look)
    {
        // Bins of whole frames differ in ratio, so each count is scaled to the mean bin.
        double[] edges = histogram.Edges;
        double meanWidth = Math.Log(edges[^1] / edges[0]) / histogram.Counts.Length;
        double Height(int bin, double count) => Math.Sqrt(Math.Max(0, count) * meanWidth / Math.Log(edges[bin + 1] / edges[bin]));
        Datum[] bars = [.. histogram.Counts.Select((count, bin) => new Datum(edges[bin], 0, edges[bin + 1], Height(bin, count), count))];
        Datum[] curve = [.. histogram.Expected.Select(
            (count, bin) => new Datum(Math.Sqrt(edges[bin] * edges[bin + 1]), Height(bin, count), Value: count))];
        Mark[] marks =
        [
            new(MarkStyle.Boxes, "Measured", Palette.Pale, bars) { Overlaid = true },
            new(MarkStyle.Line, "Scheme", Palette.Accent, curve) { Size = 1.8, Overlaid = true },
        ];
        var times = new Scale($"Dwell time ({unit})") { Log = true };
        return new(look.Level(histogram.Level), times, new("Square root of the count") { Min = 0, Own = true }, marks)
        {
            Height = 170,
            Captions = [$"N = {Words.Whole((long)histogram.Counts.Sum())}"],
        };
    }
}
