using VbDcmm.Figures.Drawing;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Dwell histograms after Sigworth and Sine (1987), with a mixture of exponentials and its parts.</summary>
internal static class MixtureFigure
{
    private const double BinsPerDecade = 8;

    public static Figure Draw(IReadOnlyList<DwellComponent> components, Look look)
    {
        var subjects = components.GroupBy(part => (part.Name, part.Condition)).ToArray();
        bool conditionsTell = subjects.DistinctBy(subject => subject.Key.Condition).Count() == subjects.Length;
        return Figure.SideBySide(subjects, subject => conditionsTell ? subject.Key.Condition : subject.Key.Name, (subject, notes) =>
        {
            notes.Add("The bars are the dwells that were seen from start to end. The parts are numbered from the slowest.");
            return subject.GroupBy(part => (part.Level, part.State)).Select(parts => Draw([.. parts], look));
        });
    }

    private static Panel Draw(DwellComponent[] parts, Look look)
    {
        DwellFit fit = parts[0].Fit;
        string title = fit.State is int state ? $"{look.Level(fit.Level)}, {look.State(state)}" : look.Level(fit.Level);
        KeyValuePair<DwellLength, int>[] whole = Array.FindAll(fit.Lengths, kind => kind.Key is { Entered: true, Left: true });
        if (whole.Length == 0)
        {
            return Panel.Saying("No dwell was seen from its start to its end.", title);
        }

        // Bins hold whole steps, so they differ in ratio, and each count is scaled to the usual bin.
        double ratio = Math.Pow(10, 1 / BinsPerDecade), shortest = fit.DeadTime ?? (fit.Step / 2), longest = whole.Max(kind => kind.Key.Stays);
        double Time(double stays) => shortest + (stays * fit.Step);
        List<double> edges = [0];
        while (edges[^1] <= 1.5 * longest)
        {
            edges.Add(Math.Max(edges[^1] + 1, Math.Round(((ratio * Time(edges[^1])) - shortest) / fit.Step)));
        }

        (double From, double To)[] bins = [.. edges.Zip(edges.Skip(1))];
        double Height((double From, double To) bin, double count) => Math.Sqrt(count * Math.Log(ratio) / Math.Log(Time(bin.To) / Time(bin.From)));
        Datum Bar((double From, double To) bin, double count) => new(Time(bin.From), 0, Time(bin.To), Height(bin, count), count);
        Datum Point((double From, double To) bin, double count) => new(Math.Sqrt(Time(bin.From) * Time(bin.To)), Height(bin, count), Value: count);
        Datum[] Curve(params DwellComponent[] some) => Array.ConvertAll(
            bins, bin => Point(bin, some.Sum(part => part.ExpectedCount * (Math.Exp(-part.RatePerStep * bin.From) - Math.Exp(-part.RatePerStep * bin.To)))));
        Mark[] marks =
        [
            new(MarkStyle.Boxes, "Measured", Palette.Pale, Array.ConvertAll(
                bins, bin => Bar(bin, whole.Where(kind => kind.Key.Stays >= bin.From && kind.Key.Stays < bin.To).Sum(kind => kind.Value)))) { Overlaid = true },
            .. parts.Where(part => part.ComponentCount > 1).Select(part =>
                new Mark(MarkStyle.Line, $"Part {part.Component}", look.StateColor(part.Component), Curve(part))
            {
                Size = 1.1,
                Dashed = true,
                Rank = part.Component,
            }),
            new(MarkStyle.Line, "Mixture", Palette.Ink, Curve(parts)) { Size = 1.6, Overlaid = true },
        ];
        string unit = fit.Unit == "1/s" ? "s" : "frames";
        return new(title, new($"Dwell time ({unit})") { Log = true, Own = true }, new("Square root of the count") { Min = 0, Own = true }, marks)
        {
            Height = 170,
            Captions =
            [
                $"N = {Words.Whole(whole.Sum(kind => kind.Value))}",
                .. parts.Select(part =>
                    FormattableString.Invariant($"{part.Component}: {Words.Beside(part.Lifetime, part.Lifetime)} {unit}, {100 * part.Weight:G3}%")),
            ],
        };
    }
}
