using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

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
        return new([[panel with { Subject = TraceFigure.NameOf(fit.Filtered.Trace) }]])
        {
            ColumnWidth = 400,
            Notes = ["The numbers are the states that the trace visits, Kobs."]
        };
    }

    public static Figure Draw(IReadOnlyList<EnsembleFit> ensembles, Look look)
    {
        var families = ensembles.SelectMany(Comparable).Select(model => (model.RateModel, model.Switching)).Distinct().Order().ToList();
        return Figure.SideBySide(ensembles, ensemble => ensemble.Condition, (ensemble, notes) =>
        {
            EnsembleModel[] alike = Comparable(ensemble);
            notes.Add("The axis is stretched near zero, where a few nats decide. The numbers are for the best model of each K, which counts sub-states too.");
            if (alike.Length < ensemble.Models.Count)
            {
                notes.Add($"Left out: {Words.Count(ensemble.Models.Count - alike.Length, "model")} with other levels or exposure.");
            }

            // Models with the same K stand a little apart, so that none covers another.
            int Family(EnsembleModel model) => families.IndexOf((model.RateModel, model.Switching));
            Datum Exact(EnsembleModel model) =>
                new(model.SubStateCount, model.Evidence - ensemble.Evidence, Value: model.Evidence, Label: model.ToString());
            Datum Drawn(EnsembleModel model) => Exact(model) with
            {
                X = model.SubStateCount + (0.5 * (((Family(model) + 0.5) / families.Count) - 0.5)),
            };
            Mark Points(string name, OxyColor color, IEnumerable<EnsembleModel> models) =>
                new(MarkStyle.Points, name, color, [.. models.Select(Drawn)]) { Unthinned = models.Select(Exact), Size = 3.2 };
            EnsembleModel[] allowed = [.. alike.Where(model => model.PassedOver is null)];
            EnsembleModel[] best =
                [.. allowed.GroupBy(model => model.SubStateCount).OrderBy(same => same.Key).Select(same => same.MaxBy(model => model.Evidence)!)];
            Datum[] gaps = [.. best.Select(Drawn).Where(point => point.Y != 0).Select(point => point with { Label = Difference(point.Y) })];
            Mark[] marks =
            [
                Points("Best for each K", Palette.Pale, best) with { Style = MarkStyle.Line, Size = 1.5, InLegend = false },
                Points("Chosen", OxyColor.FromAColor(110, Palette.Grey), alike.Where(model => model.Chosen)) with { Size = 7 },
                .. allowed.GroupBy(Family).Select(
                    same => Points("Tried", look.OtherColor(same.Key + 1), same) with { Key = NameOf(same.First()), Rank = same.Key }),
                Points("Passed over", Palette.Grey, alike.Except(allowed)) with { Marker = MarkerType.Cross },
                new(MarkStyle.Labels, "Difference", Palette.Ink, gaps) { Size = 4, Unthinned = [] },
            ];
            return [new("", States, new("Log evidence less the chosen (nats)") { SignedLog = true, Padding = 0.1 }, marks)];
        });
    }

    private static Mark Chosen(double x, double y) => new(MarkStyle.Points, "Chosen", Palette.Accent, [new(x, y)])
    {
        Marker = MarkerType.Diamond,
        Size = 5,
    };

    /// <summary>Another number of levels or kind of frame moves the evidence by thousands of nats, which says nothing about the states.</summary>
    private static EnsembleModel[] Comparable(EnsembleFit ensemble) =>
        [.. ensemble.Models.Where(model => model.LevelCount == ensemble.LevelCount && model.Exposure == ensemble.Exposure)];

    private static string Difference(double nats) =>
        $"{(nats > 0 ? "+" : "")}{Words.Number(Math.Abs(nats) < 10 ? Math.Round(nats, 1) : Math.Round(nats), 7)}";

    private static string NameOf(EnsembleModel model) =>
        $"{(model.RateModel == RateModel.Shared ? "Shared rates" : "Rates per trace")}, {model.Switching switch
        {
            SwitchingModel.None => "no switching",
            SwitchingModel.ByLevel => "switching by level",
            _ => "shared switching",
        }}";
}
