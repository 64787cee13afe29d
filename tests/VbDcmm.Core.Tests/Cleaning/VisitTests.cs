using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using VbDcmm.Cleaning;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

public class VisitTests
{
    private static readonly EditSettings Clean = new() { TrimBleach = true, MaskBlink = true, AutoBackground = true };

    [Fact]
    public void Every_visit_is_kept_on_its_own_background_and_nothing_between()
    {
        TimeTrace result = TraceEditor.Run(Spot((300, 340, 400), (700, 725, 400), (1500, 1560, 400)), Clean);
        HashSet<int> lit = [.. Enumerable.Range(300, 40), .. Enumerable.Range(700, 25), .. Enumerable.Range(1500, 60)];
        Assert.Subset(lit, Kept(result).ToHashSet());

        // By chance, about one edge frame in a hundred looks partly dark.
        Assert.InRange(Kept(result).Length, lit.Count - 1, lit.Count);
        Assert.Equal((300, 1260), (result.FirstFrame, result.FrameCount));
        Assert.Equal(0.6, result.Signal.Take(40).Median(), 0.02);
        Assert.Equal(0.6, result.Signal.TakeLast(60).Median(), 0.02);
    }

    [Theory]
    [InlineData(12, 900, true)]
    [InlineData(8, 900, false)]
    [InlineData(40, 380, true)]
    [InlineData(40, 230, false)]
    public void A_flash_or_the_glow_of_a_neighbour_is_no_visit(int length, double light, bool kept) =>
        Assert.Equal(kept, Kept(TraceEditor.Run(Spot((300, 340, 900), (700, 700 + length, light)), Clean)).Contains(704));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    public void After_a_molecule_that_was_there_from_the_start_one_return_is_a_stray_and_two_are_visits(int returns, int stretches)
    {
        TimeTrace trace = Spot([(0, 200, 400), .. Enumerable.Range(1, returns).Select(i => (700 * i, (700 * i) + 20, 400.0))]);
        int[] kept = Kept(TraceEditor.Run(trace, Clean));
        Assert.Equal(stretches, kept.Count(t => !kept.Contains(t - 1)));
    }

    [Theory]
    [InlineData(0, 300)]
    [InlineData(230, 0)]
    public void What_a_given_background_leaves_is_no_molecule_but_a_dim_one_is(double light, int firstFrame)
    {
        TimeTrace result = TraceEditor.Run(Spot((0, 200, light), (300, 340, 900)), Clean with { AutoBackground = false, Background = [220] });
        Assert.InRange(Kept(result)[0], firstFrame, firstFrame + 1);
        Assert.InRange(Kept(result)[^1], 338, 339);
    }

    [Fact]
    public void A_spot_with_only_flashes_is_refused()
    {
        TimeTrace trace = Spot((300, 306, 400), (900, 907, 400), (1996, 2000, 600));
        Assert.Equal("NoUsableFrames", Assert.Throws<VbDcmmException>(() => TraceEditor.Run(trace, Clean)).ErrorId);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void Rare_transitions_to_a_brighter_level_are_no_visits(double gamma)
    {
        (double usual, double rare) = gamma > 1 ? (0.2, 0.9) : (0.9, 0.2);
        TimeTrace first = new RawMolecule { Levels = [usual], Gamma = gamma, Noise = 0.03 }.Record();
        TimeTrace second = new RawMolecule { Levels = [rare], Gamma = gamma, Noise = 0.03 }.Record();
        FrameSeries Mix(FrameSeries a, FrameSeries b) => new([.. a.Select((value, t) => t is >= 400 and < 450 ? b[t] : value)]);
        TimeTrace trace = first with { Donor = Mix(first.Donor!, second.Donor!), Acceptor = Mix(first.Acceptor!, second.Acceptor!) };
        Assert.Equal(1000, Kept(TraceEditor.Run(trace, Clean)).Length);
    }

    /// <summary>Molecules at FRET 0.6 on a background that sinks by a tenth.</summary>
    internal static TimeTrace Spot(params (int Start, int End, double Light)[] visits)
    {
        var random = new SeededRandom(visits.Length);
        double Light(int t) => visits.Where(visit => t >= visit.Start && t < visit.End).Sum(visit => visit.Light);
        double[] Channel(double share) =>
            [.. Enumerable.Range(0, 2000).Select(t => Normal.Sample(random, 240 - (0.012 * t) + (share * Light(t)), 12))];
        (double[] donor, double[] acceptor) = (Channel(0.4), Channel(0.6));
        return new("spot", donor.Zip(acceptor, (d, a) => a / (d + a))) { Donor = new(donor), Acceptor = new(acceptor) };
    }

    private static int[] Kept(TimeTrace trace) =>
        [.. Enumerable.Range(0, trace.FrameCount).Where(t => !double.IsNaN(trace.Signal[t])).Select(t => trace.FirstFrame + t)];
}
