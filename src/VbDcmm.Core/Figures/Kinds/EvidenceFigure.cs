using OxyPlot;
using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Kinds;

/// <summary>The evidence against the number of states, for one trace or for ensembles.</summary>
internal static class EvidenceFigure
{
    private static readonly Scale States = new("States in the model, K") { WholeNumbers = true, Padding = 0.1 };

    public static Figure Draw(DcmmFit fit)
    {
        Datum[] Points(Func<DcmmFit, double> value) => [.. fit.Models.Select(model => new Datum(model.ModelSize, value(model), Value: model.StateCount))];
        (Datum[] f, Datum[] g) = (Points(model => model.F), Points(model => model.Evidence));
        var panel = new Panel("", States, new("Log evidence (nats)") { Own = true, Padding = 0.15 },
        [
            new(MarkStyle.Line, "F", Palette.Pale, f) { InLegend = false, Dashed = true },
            new(MarkStyle.Line, "G", Palette.Ink, g) { InLegend = false },
            new(MarkStyle.Points, "F", Palette.Grey, f) { Marker = MarkerType.Cross, Size = 4 },
            new(MarkStyle.Points, "G", Palette.Ink, g),
            Chosen(fit.ModelSize, fit.Evidence),
            new(MarkStyle.Labels, "States visited", Palette.Ink, [.. g.Select(point => point with { Label = Words.Number(point.Value) })]) { Size = 5 },
        ]);
        return new([[panel with { Subject = TraceFigure.NameOf(fit.Filtered.Trace) }]]) { ColumnWidth = 400, Notes = ["The numbers are the states that the trace visits, Kobs."] };
    }

    public static Figure Draw(IReadOnlyList<EnsembleFit> ensembles) => Figure.SideBySide(ensembles, ensemble => ensemble.Condition, (ensemble, notes) =>
    {
        // Another number of levels or kind of frame moves the evidence by thousands of nats, which would hide the states' effect.
        EnsembleModel[] alike = [.. ensemble.Models.Where(model => model.LevelCount == ensemble.LevelCount && model.Exposure == ensemble.Exposure)];
        if (alike.Length < ensemble.Models.Count)
        {
            notes.Add($"Left out: {Words.Count(ensemble.Models.Count - alike.Length, "model")} with other levels or exposure.");
        }

        Datum[] Points(bool allowed) =>
            [.. alike.Where(model => model.PassedOver is null == allowed).Select(model => new Datum(model.StateCount, model.Evidence - ensemble.Evidence, Value: model.Evidence, Label: model.ToString()))];
        return
        [
            new("", States, new("Log evidence less the chosen (nats)") { Own = true, Padding = 0.1 },
            [
                new(MarkStyle.Line, "Best for each K", Palette.Pale, [.. Points(true).GroupBy(point => point.X).OrderBy(group => group.Key).Select(group => group.MaxBy(point => point.Y))]),
                new(MarkStyle.Points, "Tried", Palette.Ink, Points(true)),
                new(MarkStyle.Points, "Passed over", Palette.Grey, Points(false)) { Marker = MarkerType.Cross, Size = 3.5 },
                Chosen(ensemble.StateCount, 0),
            ]),
        ];
    });

    public static Mark Chosen(double x, double y) => new(MarkStyle.Points, "Chosen", Palette.Accent, [new(x, y)]) { Marker = MarkerType.Diamond, Size = 5 };
}
