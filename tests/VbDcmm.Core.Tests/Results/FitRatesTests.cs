using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using Xunit.Abstractions;

namespace VbDcmm.Tests.Results;

public class FitRatesTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(3, 2)]
    [InlineData(5, 0.5)]
    public void Rate_is_right_when_dwells_last_a_few_frames(double up, double down)
    {
        var rows = FitRates.Of(Simulate(up, down, 200_000, new(1))).Rows;
        Assert.Equal([(1, 2), (2, 1)], rows.Select(row => (row.From, row.To)));
        Assert.Equal(up, rows[0].Rate, 0.03 * up);
        Assert.Equal(down, rows[1].Rate, 0.03 * down);
        Assert.Equal(up / (up + down) * (1 - Math.Exp(-0.1 * (up + down))) / 0.1, rows[0].ApparentRate, 0.03 * up);
    }

    [Theory]
    [InlineData(0.1, 0.1, 300)]
    [InlineData(5, 5, 300)]
    [InlineData(3, 2, 2000)]
    [InlineData(5, 0.5, 2000)]
    public void Intervals_cover_the_truth(double up, double down, int frames)
    {
        var random = new SeededRandom(2);
        KineticRate[] rows = [.. Enumerable.Range(0, 1000).SelectMany(_ => FitRates.Of(Simulate(up, down, frames, random)).Rows)];
        double covered = rows.Average(row => (row.From == 1 ? up : down) is var truth && row.Lower <= truth && truth <= row.Upper ? 1.0 : 0);
        output.WriteLine($"Coverage at {up} and {down} a second, {frames} frames: {covered:F3}");
        Assert.InRange(covered, 0.93, 0.98);
    }

    [Fact]
    public void Unvisited_states_and_empty_levels_stay_out()
    {
        var rates = FitRates.Of(KnownFit.Of("22222444442222244444222224444422222", "11111111111111111122222222222222222", 5, 4));
        Assert.Equal(
            [(1, 2, 4, 2), (1, 4, 2, 1), (2, 2, 4, 1), (2, 4, 2, 2), (null, 1, 2, 1), (null, 2, 1, 0)],
            rates.Rows.Select(row => (row.State, row.From, row.To, row.EventCount)));
        Assert.All(rates.Rows, row => Assert.InRange(row.Rate, row.Lower, row.Upper));
        Assert.Empty(rates.Warnings);
    }

    [Fact]
    public void A_level_seen_only_in_the_last_frame_has_no_rate_out()
    {
        var rates = FitRates.Of(KnownFit.Of("1111111112", "1111111111", 2, 1, frameTime: null));
        KineticRate row = Assert.Single(rates.Rows);
        Assert.Equal((1, 2, "1/frame"), (row.From, row.To, row.Unit));

        // One exit and eight stays, each with Jeffreys's half: the medians of gamma variables of shapes 1.5 and 8.5.
        Assert.Equal(Math.Log(1 + (1.182987 / 8.169091)), row.Rate, 1e-6);
        Assert.Single(rates.Warnings);
    }

    [Fact]
    public void A_step_that_is_never_taken_is_an_upper_limit()
    {
        KineticRate[] rows = [.. FitRates.Of(KnownFit.Of(new string('1', 5000) + new string('2', 1001), new string('1', 6001), 2, 1)).Rows];
        Assert.Equal([false, true], rows.Select(row => row.IsUpperLimit));
        Assert.Equal("Transition 2>1: < 0.037 1/s", rows[1].ToString());

        // At this rate, 100 s would pass with no exit one time in 40.
        Assert.Equal(0.025, Math.Exp(-100 * rows[1].Upper), 0.001);
    }

    [Fact]
    public void No_transition_is_counted_across_a_gap() =>
        Assert.Equal([0, 1], FitRates.Of(KnownFit.Of("1111002222111", "1111001111111", 2, 1)).Rows.Select(row => row.EventCount));

    [Fact]
    public void Alternating_levels_have_no_rate_and_say_so()
    {
        var rates = FitRates.Of(KnownFit.Of("121212121212", "111111111111", 2, 1));
        Assert.Equal([double.NaN, double.NaN], rates.Rows.Select(row => row.Rate));
        Assert.All(rates.Rows, row => Assert.InRange(row.ApparentRate, 8, 10));
        Assert.Single(rates.Warnings);
    }

    [Fact]
    public void One_level_has_no_rates() => Assert.Empty(FitRates.Of(KnownFit.Of("1111", "1111", 1, 1)).Rows);

    /// <summary>Exponential dwells in continuous time, seen every 0.1 s.</summary>
    private static DcmmFit Simulate(double up, double down, int frames, SeededRandom random)
    {
        byte[] levels = new byte[frames];
        bool high = random.NextDouble() < down / (up + down);
        double end = 0;
        for (int t = 0; t < frames; t++)
        {
            while (end <= t * 0.1)
            {
                high = !high;
                end -= Math.Log(1 - random.NextDouble()) / (high ? down : up);
            }

            levels[t] = (byte)(high ? 2 : 1);
        }

        return KnownFit.Of(levels, [.. Enumerable.Repeat((byte)1, frames)], 2, 1);
    }
}
