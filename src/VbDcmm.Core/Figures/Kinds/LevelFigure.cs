using VbDcmm.Figures.Drawing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Why an ensemble has its levels: the histogram of the signal in ever longer bins, with the peaks that last.</summary>
internal static class LevelFigure
{
    // A histogram reaches a little into the row above it.
    private const double Height = 1.3;

    // Tails that are lower than this are left out, since a few wild frames would stretch the axis.
    private const double FaintShare = 0.002;

    public static Figure Draw(IReadOnlyList<EnsembleFit> ensembles, string? signalName, Look look) =>
        Figure.SideBySide(ensembles, ensemble => ensemble.Condition, (ensemble, notes) =>
        {
            if (ensemble.Histograms is not { Histograms: [_, ..] histograms } evidence)
            {
                return [Panel.Saying("The fit has no histograms: it is of photons, of very short traces, or from an earlier version.")];
            }

            notes.Add("Noise narrows as frames are averaged, and fast jumps merge. A level is a peak that keeps its place in two rows.");
            double top = histograms.Length + Height;
            Datum[] Uprights(IEnumerable<double> places) => [.. places.Select(place => new Datum(place, -top, place, Height))];
            Mark[] marks =
            [
                new(MarkStyle.Segments, "Fitted level", look.OtherColor(1), Uprights(ensemble.Levels)) { Size = 1.2, IsGuide = true },
                .. histograms.Select((histogram, row) => Curve(histogram, floor: -1 - row)),
                new(MarkStyle.Points, "Peak that lasts", Palette.Accent, [.. evidence.Peaks.Select(peak => new Datum(peak, -histograms.Length - 0.3))]),
            ];
            Scale signal = new(signalName ?? Pooling.SignalKind.Of(ensemble.Fits[0].Filtered.Trace).Title) { Own = true };
            Scale bins = Scale.Rows("Frames in a bin", [.. histograms.Select(histogram => Words.Whole(histogram.Frames))]) with { Max = Height - 0.9 };
            return [new("", signal, bins, marks) { Height = Math.Max(200, 26 * histograms.Length) }];
        });

    private static Mark Curve(LevelHistogram histogram, int floor)
    {
        float highest = histogram.Densities.Max();
        Datum Point(float density, int cell) => new(histogram.First + (cell * histogram.Step), floor + (Height * density / highest), Value: density);
        int first = Array.FindIndex(histogram.Densities, density => density > FaintShare * highest);
        int last = Array.FindLastIndex(histogram.Densities, density => density > FaintShare * highest);
        Datum[] points = [.. histogram.Densities.Select(Point).Take(first..(last + 1))];
        return new(MarkStyle.Line, $"Bins of {Words.Count(histogram.Frames, "frame")}", Palette.Ink, points)
        {
            InLegend = false,
            Size = 1,
        };
    }
}
