using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Figures.Pooling;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Tests.Results;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public class FigureNumbersTests
{
    [Fact]
    public void The_histogram_counts_the_frames_in_each_bin_and_its_curves_hold_as_many()
    {
        Panel panel = Batches.Draw(FigureKind.SignalHistogram, Batches.ThreeLevel).Panels.Single();
        double[] frames = [.. Batches.ThreeLevel.SelectMany(fit => fit.Filtered.Trace.Signal)];
        Datum[] bars = panel.Data("Measured"), curves = panel.Data("Fitted levels");
        Assert.All(bars, bar => Assert.Equal(frames.Count(value => value >= bar.X && value < bar.X2), bar.Y2));
        Assert.Equal(1, curves.Sum(point => point.Y) * (curves[1].X - curves[0].X) / (bars[0].X2 - bars[0].X) / frames.Length, 0.005);
        Assert.All(panel.Data("Sum"), sum => Assert.Equal(curves.Where(point => point.X == sum.X).Sum(point => point.Y), sum.Y, 1e-6));
        Assert.Equal(["N = 14 traces, 70,000 frames"], panel.Captions);
    }

    [Fact]
    public void Coarse_and_fine_bins_merge_without_loss()
    {
        var grid = new SparseGrid();
        grid.Add(new(0, -1, 0), 16);
        grid.Add(new(-3, 3, 7), 5);
        Assert.Equal([8, 8, 5, 0], grid.Gather(new(-1, 0.5, 4), square: false));
        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 4, 4, 0, 0, 4, 4, 5, 0], grid.Gather(new(-1, 0.5, 4), square: true));
    }

    [Fact]
    public void The_transition_density_runs_from_x_to_y_and_not_across_a_gap()
    {
        FilteredTrace path = KnownFit.Of("1133101330022", "1111101110011", 3, 1).Filtered;
        var trace = new TimeTrace("t", path.LevelPath.Select(level => level == 0 ? double.NaN : level));
        Datum[] cells = Batches.Draw(FigureKind.TransitionDensity, path with { Trace = trace }).Panels.Single().Data("Transitions");
        double Count(double from, double to) => cells.Where(cell => cell.X <= from && from < cell.X2 && cell.Y <= to && to < cell.Y2).Sum(cell => cell.Value);
        Assert.Equal((2, 1, 3), (Count(1, 3), Count(3, 1), cells.Sum(cell => cell.Value)));
    }

    [Fact]
    public void Dwells_cut_short_by_short_traces_do_not_bend_the_histogram()
    {
        // A mean dwell of 20 frames in traces of 60: the complete dwells alone would fall off much too fast.
        var random = new SeededRandom(3);
        DcmmFit[] fits = [.. Enumerable.Range(0, 6000).Select(_ =>
        {
            int level = random.Next(2);
            return KnownFit.Of(
                [.. Enumerable.Range(0, 60).Select(_ => (byte)(1 + (level ^= random.Next(20) == 0 ? 1 : 0)))], [.. Enumerable.Repeat((byte)1, 60)], 2, 1);
        })];
        Panel panel = Batches.Draw(FigureKind.DwellTime, fits).Panels.First();
        Assert.Contains(panel.Data("Measured"), point => point.X is > 3 and < 4.5);
        Assert.All(
            panel.Data("Measured").Concat(panel.Data("Single exponential")).Where(point => point.X < 4.5),
            point => Assert.Equal(1, point.Y / (0.5 * Math.Pow(0.95, (point.X * 10) - 1)), 0.2));
    }

    [Fact]
    public void Phi20_counts_the_blocks_that_the_dwell_fits_give()
    {
        DcmmFit fit = Batches.TwoState.First(fit => fit.SwitchCount > 2);
        Panel panel = Batches.Draw(FigureKind.Phi20, fit).Panels.First();
        foreach ((Mark mark, FramePath states) in panel.Marks.Zip([null, fit.StatePath]))
        {
            double[] values = [.. DwellFits.Of(fit.Filtered, states).Rows().Where(row => row.Level == 1).SelectMany(row => row.Phi20Values)];
            Assert.NotEmpty(values);
            Assert.All(mark.Unthinned ?? mark.Data, bar => Assert.Equal(values.Count(value => value >= bar.X && value < bar.X2), bar.Value));
        }
    }

    [Fact]
    public void The_resimulated_fit_has_the_measured_tail_and_one_state_lacks_it()
    {
        Panel panel = Batches.Draw(FigureKind.Resimulation, Batches.TwoState).Panels.First();
        double Tail(string series) => panel.Data(series).First(point => point.X >= 30).Y;
        Assert.InRange(Tail("Re-simulated fit") / Tail("Measured"), 0.75, 1.33);
        Assert.InRange(Tail("Re-simulated, one state") / Tail("Measured"), 0, 0.5);
    }

    [Fact]
    public void The_rate_scatter_puts_the_rate_up_on_x()
    {
        Panel[] panels = [.. Batches.Draw(FigureKind.RateScatter, KnownFit.Of("111121111211121", "111111111122222", 2, 2, 0.5)).Panels];
        Assert.Equal(
            ("Apparent rate 1→2 (1/s)", 3 / 11.0 / 0.5, 2), (panels[0].X.Title, panels[0].Data("Whole trace")[0].X, panels[0].Data("Whole trace")[0].Y));
        Assert.Equal(2 / 5.0 / 0.5, panels[1].Data("State 2").Single().X, 12);
    }

    [Fact]
    public void Rates_with_no_value_or_no_limit_are_drawn_or_noted()
    {
        var rate = new KineticRate("a", null, 0.1)
        {
            State = 1,
            From = 1,
            To = 2,
            Rate = 2,
            Lower = 0,
            Upper = double.PositiveInfinity,
            EventCount = 1,
        };
        Figure figure = Batches.Draw(
            FigureKind.Rates, rate, rate with { From = 2, To = 1, Rate = double.NaN, Lower = double.NaN, Upper = double.NaN });
        Assert.Contains(figure.Notes, note => note.Contains("1 rate ", StringComparison.Ordinal));
        FigureLayoutTests.AssertLegible(figure);
        Assert.NotNull(Batches.Draw(FigureKind.Rates, rate with { Rate = double.NaN }).Emptiness);
    }

    [Theory]
    [InlineData(0, 0.5, "Limits")]
    [InlineData(1, 0.1, "Points")]
    public void A_rate_with_no_event_is_an_upper_limit(int events, double place, string style)
    {
        var rate = new KineticRate("a", null, 0.1) { State = 1, From = 1, To = 2, Rate = 0.1, Lower = 0.001, Upper = 0.5, EventCount = events };
        Mark[] drawn =
            [.. Batches.Draw(FigureKind.Rates, rate).Panels.Single().Marks.Where(mark => mark.Data.Count > 0 && mark.Style != MarkStyle.Segments)];
        Assert.Equal((style, place), (drawn.Single().Style.ToString(), drawn.Single().Data.Single().X));
    }

    [Fact]
    public void Separate_fits_share_rows_whatever_their_states_and_keep_every_bar()
    {
        Panel panel = Batches.Draw(FigureKind.Rates, Batches.TwoState).Panels.Single();
        Assert.Equal(["Level 1→2", "Level 2→1", "Switches"], panel.Y.Ticks.Select(tick => tick.Label));
        var rates = Batches.TwoState.SelectMany(fit => FitRates.Of(fit).Rows)
            .Where(rate => rate is { Kind: RateKind.Transition, From: 1, EventCount: > 0 });
        Assert.Equal(rates.OrderBy(rate => rate.Rate).Select(rate => (rate.Lower, rate.Upper)), panel.Data("Level 1→2, 95% interval")
            .Select(bar => (bar.X, bar.X2)));
    }

    [Fact]
    public void The_dwell_plot_states_the_mean_that_the_dwell_fit_gives_and_its_bars_follow_the_counts()
    {
        DcmmFit fit = Batches.TwoState[0];
        DwellFit expected = DwellFits.Of(fit.Filtered).Rows()[0];
        Panel panel = Batches.Draw(FigureKind.DwellTime, fit).Panels.First();
        Assert.StartsWith(
            FormattableString.Invariant($"N = {expected.EventCount}, mean {expected.Mean:G3}"), panel.Captions[0], StringComparison.Ordinal);
        Assert.All(
            panel.Data("Measured").Zip(panel.Data("Measured, 95% interval")).Where(pair => pair.First.Value >= 10).DefaultIfEmpty(),
            pair => Assert.Equal(2 * 1.96 / Math.Sqrt(pair.First.Value), (pair.Second.Y2 - pair.Second.Y) / pair.First.Y, 0.06));
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(41, true)]
    public void A_fast_path_has_no_upright_strokes_over_the_data(int transitions, bool dashes)
    {
        string levels = string.Concat(Enumerable.Range(0, transitions + 1).Select(i => i % 2 == 0 ? "11" : "22"));
        FilteredTrace path = KnownFit.Of(levels, new string('1', levels.Length), 2, 1).Filtered;
        Mark mark = Batches.Draw(FigureKind.Trace, path).Panels.Single().Marks.Single(mark => mark.Name == "Level path");
        Assert.Equal(dashes, mark.Style == MarkStyle.Segments && mark.Data.Count == transitions + 1 && mark.Data.All(dash => dash.Y == dash.Y2));
        Assert.Equal(levels.Length, mark.Unthinned.Count());
    }

    [Fact]
    public void Four_basins_make_a_tree_of_the_easiest_routes_and_conditions_share_one_offset()
    {
        static Landscape Of(string condition, double speed) => new(condition)
        {
            Basins = new([.. Enumerable.Range(1, 4).Select(basin => new LandscapeBasin(condition, basin, "1/s") { Occupancy = 0.25 })]),
            Paths = new([.. new[] { (1, 2, 9.0), (1, 3, 2.0), (2, 4, 3.0), (3, 4, 5.0) }.Select(
                step => new LandscapePath(condition, step.Item1, step.Item2, "1/s")
            {
                ForwardRate = speed * Math.Exp(-step.Item3),
                ForwardCount = 1,
                BackwardRate = 1e-9,
            })]),
        };
        Panel[] profiles = Batches.Draw(FigureKind.Landscape, Of("slow", 1), Of("fast", Math.Exp(3.5))).Rows[0];
        double[] Tops(Panel panel) => [.. panel.Data("Easiest route").Where(point => point.Label is not null)
            .Select(point => Math.Round(point.Y - Math.Log(4), 9)).Distinct()];
        Assert.Equal(["1", "3", "2", "4"], profiles[0].X.Ticks.Select(tick => tick.Label));
        Assert.Equal([1.5, 2.5, 4.5], Tops(profiles[1]));
        Assert.Equal([5, 6, 8], Tops(profiles[0]));
    }

    [Fact]
    public void Two_nats_stay_in_sight_beside_ten_thousand()
    {
        var ruler = new Ruler(new("") { SignedLog = true }, [0, -2, -10_000]);
        Assert.InRange(ruler.Share(0) - ruler.Share(-2), 0.1, 0.2);
        Assert.Equal(["−10000", "−1000", "−100", "−10", "0"], ruler.Ticks(120, horizontal: false).Select(tick => tick.Label));
    }

    [Fact]
    public void True_states_take_the_numbers_of_the_decoded_ones_and_stay_distinct() =>
        Assert.Equal([2, 2, 2, 1, 1, 3, 0], TraceFigure.Renumbered(new([1, 1, 1, 2, 2, 3, 0]), new([2, 2, 2, 1, 1, 1, 0])));

    [Fact]
    public void A_stretch_of_a_cropped_trace_keeps_its_times()
    {
        TimeTrace trace = new TimeTrace("t", Enumerable.Range(100, 100).Select(frame => (double)frame), 0.1) with { FirstFrame = 100 };
        Datum[] points = TraceFigure.Draw(trace, null, null, times: (12, 12.3)).Panels.Single().Data("Signal");
        Assert.Equal([(12, 120), (12.1, 121), (12.2, 122)], points.Select(point => (Math.Round(point.X, 9), point.Y)));
        Assert.NotNull(TraceFigure.Draw(trace, null, null, times: (0, 5)).Emptiness);
    }

    [Fact]
    public void A_barrier_stands_above_its_basin_by_minus_the_log_of_the_switch_rate()
    {
        var landscape = new Landscape(null)
        {
            Basins = new([new(null, 1, "1/s") { Occupancy = 0.8 }, new(null, 2, "1/s") { Occupancy = 0.2 }]),
            Paths = new(
                [new(null, 1, 2, "1/s") { ForwardRate = 0.01, BackwardRate = 0.04, ForwardCount = 9, BackwardCount = 9, Reversible = true }]),
        };
        Panel profile = Batches.Draw(FigureKind.Landscape, landscape).Panels.Single();
        Assert.Equal(-Math.Log(0.2), profile.Data("Basin 2").Single().Y, 12);
        Assert.Equal(-Math.Log(0.8 * 0.01), profile.Data("Path").Max(point => point.Y), 12);
    }
}
