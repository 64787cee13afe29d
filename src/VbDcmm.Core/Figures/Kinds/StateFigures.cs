using OxyPlot;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>How many states the traces visit, and how far their decoding can be trusted.</summary>
internal static class StateFigures
{
    public static Figure StateCount(Pools pools, Look look)
    {
        int most = Math.Max(2, pools.All.Max(pool => pool.Traces.Max(trace => trace.StateCount)));
        var states = new Scale("States visited") { WholeNumbers = true, Min = 0.4, Max = most + 0.6 };
        return pools.Draw((pool, _) =>
        {
            Datum[] tops = [.. Enumerable.Range(1, most).Select(count => new Datum(count, pool.Traces.Count(trace => trace.StateCount == count)))];
            Datum[] shares = [.. tops.Select(top => top with { Y = top.Y / pool.Traces.Count, Value = top.Y })];
            Mark[] marks = look.Overlay
                ?
                [
                    new(MarkStyle.Line, "Share", Palette.Ink, shares) { Overlaid = true },
                    new(MarkStyle.Points, "Share", Palette.Ink, shares) { Overlaid = true, Unthinned = [] },
                ]
                :
                [
                    new(MarkStyle.Boxes, "Traces", Palette.Pale, [.. tops.Select(top => new Datum(top.X - 0.35, 0, top.X + 0.35, top.Y))]) { InLegend = false },
                    new(MarkStyle.Labels, "Counts", Palette.Ink, [.. tops.Select(top => top with { Label = Words.Whole((long)top.Y) })]),
                ];
            Scale height = look.Overlay ? new("Share of the traces") { Min = 0 } : Scale.Counts("Traces") with { Padding = 0.14 };
            return [new("", states, height, marks) { Captions = [$"N = {Words.Count(pool.Traces.Count, "trace")}"] }];
        });
    }

    public static Figure Reliability(Pools pools) => pools.Draw((pool, _) =>
    {
        Datum[] Points(bool reliable) =>
            [.. pool.Traces.Where(trace => trace.Reliable == reliable).Select(trace => new Datum(trace.DConf!.Value, trace.DInt!.Value, Label: trace.Name))];
        (Datum[] good, Datum[] poor) = (Points(true), Points(false));
        if (good.Length + poor.Length == 0)
        {
            return [Panel.Saying("No trace visits more than one state, so there is no DConf or DInt to show.")];
        }

        // Reliable is DConf + 0.8 DInt of 7 or more, with the corner from (2, 4) added.
        Mark limit = Mark.Guide("Limit of reliability", new(0, 8.75), new(2, 6.25), new(2, 4), new(3.8, 4), new(7, 0)) with
        {
            IsGuide = false,
            IsCommon = true,
        };
        return
        [
            new("", new("DConf (log2 of rate ratio)") { Min = 0 }, new("DInt (log2 of rate ratio)") { Min = 0 },
            [
                new(MarkStyle.Points, "Reliable", Palette.Faint(Palette.Accent), good) { Overlaid = true },
                new(MarkStyle.Points, "Doubtful", Palette.Grey, poor) { Marker = MarkerType.Cross, Overlaid = true },
                limit,
            ]),
        ];
    });
}
