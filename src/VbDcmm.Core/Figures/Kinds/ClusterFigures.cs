using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>The clusters of one condition that are to be drawn, and the arrows that are in none.</summary>
internal sealed record ClusterView(ArrowClustering Clustering, IReadOnlyList<ArrowCluster> Clusters, IReadOnlyList<KineticArrow> Loose)
{
    public static ClusterView Of(ArrowClustering clustering) =>
        new(clustering, clustering.Clusters, clustering.ClusterCount > 0 ? clustering.SetAside : clustering.Pool);

    public KineticArrow? Sample => Clusters.Count > 0 ? Clusters[0].Arrows[0] : Loose.Count > 0 ? Loose[0] : null;

    public Panel Nothing => Panel.Saying(Clustering.Warnings.Count > 0 ? string.Join(' ', Clustering.Warnings) : "There are no clusters of arrows.");
}

/// <summary>D against the number of clusters, the before and after planes, and the kinetic arrows.</summary>
internal static class ClusterFigures
{
    private const int MostArrows = 300;

    public static Figure Count(IReadOnlyList<ClusterView> views) => Draw(views, (view, _) =>
    {
        var counts = new Scale("Clusters")
        {
            Ticks =
            [.. view.Clustering.Trials.Where(trial => trial.D is not null).Select(trial => ((double)trial.ClusterCount, Words.Whole(trial.ClusterCount)))]
        };
        Datum[] Points(Func<ClusterVerdict, bool> wanted) =>
            [.. view.Clustering.Trials.Where(trial => trial.D is not null && wanted(trial.Verdict))
                .Select(trial => new Datum(trial.ClusterCount, trial.D!.Value, Label: trial.Verdict.ToString()))];
        Datum[] all = Points(_ => true);
        return
        [
            all.Length == 0 ? view.Nothing : new("", counts, new("Pairing distance D (ln k)") { Min = 0, Padding = 0.1 },
            [
                new(MarkStyle.Line, "D", Palette.Pale, all) { InLegend = false, Overlaid = true },
                new(MarkStyle.Points, "Chosen", Palette.Accent, Points(verdict => verdict == ClusterVerdict.Chosen))
                {
                    Size = 5,
                    Marker = MarkerType.Diamond,
                    Overlaid = true,
                },
                new(MarkStyle.Points, "Allowed", Palette.Ink, Points(verdict => verdict == ClusterVerdict.LargerD)),
                new(MarkStyle.Points, "Passed over", Palette.Grey,
                    Points(verdict => verdict is not (ClusterVerdict.Chosen or ClusterVerdict.LargerD))) { Marker = MarkerType.Cross, Size = 3.5 },
            ]),
        ];
    });

    public static Figure Planes(IReadOnlyList<ClusterView> views, Look look) =>
        Draw(views, (view, _) => view.Sample is not { } sample ? [view.Nothing] : sample.Transitions.Select((name, i) =>
    {
        Datum[] Points(IEnumerable<KineticArrow> arrows) =>
            [.. arrows.Select(arrow => new Datum(Math.Exp(arrow.Before[i]), Math.Exp(arrow.After[i]), Label: arrow.ToString()))];
        (int from, int to) = RatePlane.Levels(name);
        string rate = $"Apparent rate {look.Step(from, to)}";
        return new Panel("", Scale.Rate($"{rate} before", sample.Unit), Scale.Rate($"{rate} after", sample.Unit),
        [
            .. view.Clusters.Select(
                cluster => new Mark(MarkStyle.Points, cluster.ToString(), Palette.Faint(ColorOf(cluster, look)), Points(cluster.Arrows))
            {
                Marker = cluster.Cluster % 2 == 1 ? MarkerType.Circle : MarkerType.Triangle,
                Size = 3.2,
                Rank = cluster.Cluster,
            }),
            new(MarkStyle.Points, "In no cluster", Palette.Pale, Points(view.Loose)) { Marker = MarkerType.Square, Size = 2.4 },
            new(MarkStyle.Points, "Centre", Palette.Ink,
                [.. view.Clusters.Select(cluster => new Datum(cluster.BeforeRate[i], cluster.AfterRate[i], Label: cluster.ToString()))]) { Marker =
                MarkerType.Cross, Size = 4 },
        ]);
    }));

    public static Figure Arrows(IReadOnlyList<ClusterView> views, Look look) => Draw(views, (view, notes) =>
    {
        if (view.Sample is not { } sample)
        {
            return [view.Nothing];
        }

        KineticArrow[] all = [.. view.Clusters.Count > 0 ? view.Clusters.SelectMany(cluster => cluster.Arrows) : view.Loose];
        notes.AddRange(view.Clusters.Count == 0 ? ["The arrows form no clusters."]
            : view.Loose.Count > 0 ? [$"Left out: {Words.Count(view.Loose.Count, "arrow")} in no cluster."] : []);
        int every = ((all.Length - 1) / MostArrows) + 1;
        if (every > 1)
        {
            notes.Add($"One in {every} of the {Words.Whole(all.Length)} single arrows is drawn.");
        }

        return RatePlane.Of(sample.Transitions, sample.Unit, look).Select(plane =>
        {
            IEnumerable<Datum> singles = all.Select(arrow => plane.Arrow(arrow.Before, arrow.After, arrow.ToString()));
            Datum[] drawn = [.. singles.Where((_, i) => i % every == 0)];
            return new Panel("", plane.X, plane.Y,
            [
                view.Clusters.Count > 0
                    ? new(MarkStyle.Segments, "One trace", OxyColor.FromAColor(110, Palette.Pale), drawn) { Size = 0.7, Unthinned = singles }
                    : new(MarkStyle.Arrows, "One trace", Palette.Grey, drawn) { Size = 1, Unthinned = singles },
                .. view.Clusters.Select(cluster => new Mark(MarkStyle.Arrows, cluster.ToString(), ColorOf(cluster, look),
                    [plane.Arrow(cluster.Before, cluster.After) with { Value = cluster.ArrowCount }])
                {
                    Size = 2,
                    Rank = cluster.Cluster,
                    Dashed = cluster.Cluster % 2 == 0,
                }),
            ]);
        });
    });

    /// <summary>A cluster and its reverse share a colour.</summary>
    private static OxyColor ColorOf(ArrowCluster cluster, Look look) => look.OtherColor((cluster.Cluster + 1) / 2);

    private static Figure Draw(IReadOnlyList<ClusterView> views, Func<ClusterView, List<string>, IEnumerable<Panel>> draw) =>
        Figure.SideBySide(views, view => view.Clustering.Condition, draw);
}
