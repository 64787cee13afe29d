using VbDcmm.Checks;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments.Frames.Levels;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Checks;

public class FrameChecksTests
{
    [Theory]
    [InlineData("two states")]
    [InlineData("three photons a frame")]
    [InlineData("bead")]
    [InlineData("drift and hum")]
    [InlineData("blinks")]
    [InlineData("coarse rounding")]
    public void A_right_model_passes_and_its_copies_have_the_histogram_of_the_data(string name)
    {
        ModelCheck[] rows = CheckCase.Named(name).Check(seed: 1);
        Assert.Equal(8, rows.Length);
        Assert.All(rows, row => Assert.True(row is { Passed: true, Advice: "" }, row.Check));
        Assert.InRange(rows.Single(row => row.Check == "Histogram").Measured, 0, 0.04);
    }

    [Theory]
    [InlineData("a missed level", "Histogram", "-LevelCount", true)]
    [InlineData("white noise on a bead", "Residuals", "-NoiseModel Correlated", true)]
    [InlineData("one exponential for two", "Dwells on level 1", "-MaxStateCount", false)]
    public void A_wrong_model_fails_and_is_told_what_to_try(string name, string check, string advice, bool blamesSignal)
    {
        ModelCheck[] rows = CheckCase.Named(name).Check(seed: 1);
        ModelCheck row = rows.Single(row => row.Check == check);
        Assert.False(row.Passed);
        Assert.Contains(advice, row.Advice, StringComparison.Ordinal);
        Assert.Equal(blamesSignal, rows.Any(each => each.MayImitateDisorder));
    }

    [Fact]
    public void Threads_and_order_do_not_matter_and_the_rows_survive_the_result_file()
    {
        CheckCase camera = CheckCase.Named("camera");
        TimeTrace[] traces = camera.Simulate(seed: 2, traces: 6, frames: 400);
        FrameFit fit = camera.Fit(traces);
        byte[] stored = Stored(CheckCase.Check(fit, "a", seed: 1, new(1)));
        Assert.Equal(stored, Stored(CheckCase.Check(camera.Fit(traces.Reverse()), "a", seed: 1, new(3))));
        Assert.NotEqual(stored, Stored(CheckCase.Check(fit, "a", seed: 2, new(1))));

        ValueList<ModelCheck> read = CheckFields.ReadAll(FieldReader.Parse(stored));
        Assert.Equal(stored, Stored(read));

        // A dwell lasts at least a frame, and the density over the whole histogram adds up to 1.
        CheckCurve dwells = read.Single(row => row.Check == "Dwells on level 1").Curve!, histogram = read[0].Curve!;
        Assert.Equal((0.1, 1.0, 1.0), (dwells.X[0], dwells.Measured[0], dwells.Expected[0]));
        Assert.Equal(1, histogram.Measured.Sum() * (histogram.X[1] - histogram.X[0]), 0.01);
    }

    [Theory]
    [InlineData(1, 5_000_000)]
    [InlineData(40, 100_000)]
    [InlineData(3000, 1000)]
    public void Large_data_are_sampled_from_end_to_end(int recordings, int length)
    {
        var parts = Excerpt.Of([.. Enumerable.Repeat(length, recordings)]);
        Assert.InRange(parts.Sum(part => part.Stretches.Sum(stretch => stretch.Length)), 0.99 * Excerpt.MostSamples, 1.01 * Excerpt.MostSamples);
        Assert.InRange(parts[^1].Recording + ((double)parts[^1].Stretches[^1].Start / length), 0.7 * recordings, recordings);
    }

    private static byte[] Stored(IEnumerable<ModelCheck> rows)
    {
        List<byte> bytes = [];
        new FieldWriter(fields => fields.PutEach("checks", rows, CheckFields.Write)).WriteTo(piece => bytes.AddRange(piece));
        return [.. bytes];
    }
}
