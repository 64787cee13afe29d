using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Tests.Results;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public class TimeFigureTests
{
    // From level 1, a chain that goes up with chance 0.06 and down with 0.04 relaxes to 0.6 by 0.9 a frame.
    private static readonly Lazy<FilteredTrace[]> Relaxing = new(() =>
    {
        var random = new SeededRandom(5);
        return [.. Enumerable.Range(0, 3000).Select(_ =>
        {
            byte[] levels = new byte[70];
            for (int t = 0; t < levels.Length; t++)
            {
                levels[t] = t == 0 ? (byte)1 : random.Next(100) < (levels[t - 1] == 1 ? 6 : 4) ? (byte)(3 - levels[t - 1]) : levels[t - 1];
            }

            FilteredTrace path = KnownFit.Of(levels, [.. Enumerable.Repeat((byte)1, levels.Length)], 2, 1).Filtered;
            return path with { Trace = new("t", levels.Select(level => (double)level), 0.5) };
        })];
    });

    [Fact]
    public void Occupancy_follows_a_known_relaxation_within_its_band()
    {
        Panel panel = Batches.Draw(FigureKind.Occupancy, Relaxing.Value).Panels.Single();
        static double Truth(Datum point) => 0.6 * (1 - Math.Pow(0.9, (point.X / 0.5) - 0.5));
        Assert.Equal(70, panel.Data("Level 2").Length);
        Assert.All(panel.Data("Level 2"), point => Assert.Equal(Truth(point), point.Y, 0.03));
        Datum[] band = [.. panel.Marks.Single(mark => mark.Name == "Level 2, 95% interval").Unthinned];
        Assert.InRange(band.Count(limit => limit.Y <= Truth(limit) + 1e-12 && Truth(limit) <= limit.Y2), 60, 70);
        Assert.Equal(2 * 1.96 * Math.Sqrt(0.24 / 3000), band[^1].Y2 - band[^1].Y, 0.001);
    }

    [Fact]
    public void Aligned_time_starts_with_the_first_frame_after_the_transition()
    {
        FigureOptions options = Batches.Usual with { AlignOn = (1, 2), Times = (-0.5, 10) };
        Datum[] points = Batches.Draw(FigureKind.Occupancy, options, Relaxing.Value).Panels.Single().Data("Level 2");
        Assert.Equal([(-0.25, 0), (0.25, 1)], points.Take(2).Select(point => (point.X, point.Y)));
        Assert.All(points.Skip(1), point => Assert.Equal(0.6 + (0.4 * Math.Pow(0.9, (point.X / 0.5) - 0.5)), point.Y, 0.03));
        Assert.Contains("level 2 to level 3", Batches.Draw(FigureKind.Occupancy, options with { AlignOn = (2, 3) }, Relaxing.Value[0]).Emptiness,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Each_time_of_the_contour_is_the_histogram_of_the_traces_seen_then()
    {
        // Half the traces start late, with a signal of their own.
        TimeTrace[] traces = [.. Enumerable.Range(0, 20).Select(
            i => new TimeTrace("t", Enumerable.Repeat(i < 10 ? 1.0 : 50, i < 10 ? 64 : 32)) { FirstFrame = i < 10 ? 0 : 32 })];
        Datum[] cells = [.. Batches.Draw(FigureKind.SignalOverTime, traces).Panels.Single().Marks.SelectMany(mark => mark.Unthinned)];
        double Share(int frame, bool high) =>
            cells.Where(cell => cell.X == frame && cell.Y > 25 == high).Sum(cell => cell.Value * (cell.Y2 - cell.Y));
        Assert.Equal([1, 0, 0.5, 0.5], [Share(31, high: false), Share(31, high: true), Share(32, high: false), Share(32, high: true)]);
    }

    [Fact]
    public void A_contour_of_a_ring_shaped_ridge_is_two_circles()
    {
        static double Radius(double x, double y) => double.Hypot(x - 20, y - 15);
        double[][] ridge =
            [.. Enumerable.Range(0, 40).Select(x => Enumerable.Range(0, 30).Select(y => -Math.Abs(Radius(x + 0.5, y + 0.5) - 8)).ToArray())];
        List<Datum> rings = Contours.Rings(ridge, -3, (x, y) => new(x, y));
        int end = rings.FindIndex(point => double.IsNaN(point.X));
        Assert.All(rings[..end], point => Assert.Equal(11, Radius(point.X, point.Y), 0.05));
        Assert.All(rings[(end + 1)..^1], point => Assert.Equal(5, Radius(point.X, point.Y), 0.05));
        Assert.Equal(2 * Math.PI * 11, rings[..end].Select((point, i) =>
            double.Hypot(point.X - rings[(i + 1) % end].X, point.Y - rings[(i + 1) % end].Y)).Sum(), 0.2);
    }

    [Fact]
    public void A_contour_fills_the_corners_of_its_grid()
    {
        Datum[] ring = [.. Contours.Rings([[1, 1], [1, 1], [1, 1]], 0, (x, y) => new(x, y)).SkipLast(1)];
        double area = ring.Zip([.. ring[1..], ring[0]], (from, to) => (from.X * to.Y) - (to.X * from.Y)).Sum() / 2;
        Assert.Equal(3 * 2, Math.Abs(area), 1e-12);
    }
}
