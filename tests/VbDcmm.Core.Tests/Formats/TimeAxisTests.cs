using VbDcmm.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

public class TimeAxisTests
{
    [Theory]
    [InlineData("time", 1, null, null)]
    [InlineData("time", 0.05, 0.05, null)]
    [InlineData("time", 10, null, "-TimeUnit")]
    [InlineData("time (s)", 1, 1.0, null)]
    [InlineData("Time [ms]", 10, 0.01, null)]
    [InlineData("t/ms", 2.5, 0.0025, null)]
    [InlineData("time in min", 0.5, 30.0, null)]
    [InlineData("time (ticks)", 0.5, null, "-TimeUnit")]
    [InlineData("frame", 1, null, null)]
    public void The_unit_comes_from_the_header_or_the_steps(string heading, double step, double? frameTime, string? warning)
    {
        TimeTrace trace = ReadOne(Table(heading, Enumerable.Range(700, 20).Select(t => t * step)));
        Assert.Equal(frameTime, trace.FrameTime);
        Assert.Equal(warning is null ? [] : [true], trace.Warnings.Select(text => text.Contains(warning, StringComparison.Ordinal)));
    }

    [Fact]
    public void A_jump_becomes_missing_frames_even_in_rounded_times()
    {
        int[] frames = [.. Enumerable.Range(0, 300).Where(t => t is < 100 or >= 150)];
        TimeTrace trace = ReadOne(Table("time", frames.Select(t => Math.Round(t / 30.0, 3))));
        Assert.Equal(frames, Enumerable.Range(0, trace.FrameCount).Where(t => !double.IsNaN(trace.Signal[t])));
        Assert.Equal(1 / 30.0, trace.FrameTime.Value, 1e-5);
        Assert.Single(trace.Warnings);
    }

    [Theory]
    [InlineData(0.01, TimeUnit.Auto, 0.01, 0)]
    [InlineData(0.2, TimeUnit.Auto, 0.2, 1)]
    [InlineData(null, TimeUnit.Seconds, 10, 1)]
    public void A_parameter_wins_with_a_warning_if_it_contradicts_the_file(double? given, TimeUnit unit, double used, int warnings)
    {
        TimeTrace trace = ReadOne(Table("time (ms)", [0, 10, 20]), new() { FrameTime = given, TimeUnit = unit });
        Assert.Equal((used, warnings), (trace.FrameTime, trace.Warnings.Count));
    }

    [Theory]
    [InlineData(new[] { 0, 0.1, 0.2, 0, 0.1 }, "TimeNotIncreasing")]
    [InlineData(new[] { 0, 0.1, 0.2, 0.3, 1e12 }, "TimeJumpTooLong")]
    [InlineData(new[] { 0, 0.1, 0.35, 0.45, 0.8, 1.05 }, "UnevenTime")]
    public void Time_that_is_no_even_axis_is_refused_unless_ignored(double[] times, string id)
    {
        Assert.Equal(id, Refusal(Table("time", times)).ErrorId);
        Assert.Equal(times.Length, ReadOne(Table("time", times), new() { TimeColumn = "0" }).FrameCount);
    }

    private static string Table(string heading, IEnumerable<double> times) =>
        $"{heading},FRET\n" + string.Concat(times.Select(time => FormattableString.Invariant($"{time},0.5\n")));
}
