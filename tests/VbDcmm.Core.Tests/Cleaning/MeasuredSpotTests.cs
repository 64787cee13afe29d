using MathNet.Numerics.Statistics;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

/// <summary>Cleaning other labs' data.</summary>
public class MeasuredSpotTests
{
    [SkippableFact]
    public void The_frames_that_are_kept_are_those_that_people_kept() =>
        Assert.InRange(Enumerable.Range(1, 5).SelectMany(set => Labelled($"{set}_framelevel_train").Overlaps()).Average(), 0.85, 1);

    [SkippableTheory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_score_ranks_spots_as_people_did(int number)
    {
        LabelledSet set = Labelled($"{number}_train");
        Assert.InRange(set.AreaUnderCurve(set.Scores().Select(score => score.Value)), 0.88, 1);
    }

    [SkippableFact]
    public void Dimmed_dyes_give_a_movie_no_false_levels()
    {
        CleanedTrace[] results = Clean([.. Labelled("2_train").Traces]);
        int[] Kept(int spot) => LabelledSet.FramesOf(results[spot - 1].Trace);

        // The donor of one is dimmed as it bleaches. Of another, it falls to a quarter for a while. The third spot only glows.
        Assert.InRange(results[320].Trace!.Signal.Where(double.IsFinite).Median(), 0.7, 1.1);
        Assert.DoesNotContain(Kept(636), frame => frame is > 310 and < 320);
        Assert.InRange(Kept(466).Length, 0, 20);
    }

    [SkippableFact]
    public void A_spot_whose_dimmest_stretch_holds_a_dye_gets_the_background_of_the_movie()
    {
        // In each of the three, the donor reads less at high FRET than after the bleaching.
        CleanedTrace[] results = Clean([.. Labelled("5_framelevel_train").Traces]);
        Assert.All([55, 59, 64], spot => Assert.InRange(results[spot].Trace!.Signal.Where(double.IsFinite).Median(), 0.85, 1.05));
    }

    [SkippableFact]
    public void Dim_corrected_traces_lose_their_dark_tails_and_keep_their_values()
    {
        CleanedTrace[] results = Clean(Read("raw/nfkb"));
        Assert.All(results, result =>
        {
            TimeTrace trace = result.Trace!;
            Assert.Equal(result.Raw.Acceptor!.Skip(trace.FirstFrame).Take(trace.FrameCount), trace.Acceptor);
            Assert.InRange(trace.Signal.Where(double.IsFinite).Median(), -0.1, 1.1);
        });

        // A dark acceptor reads 0, with a noise of about 50 counts a frame.
        double Tail(CleanedTrace result) => LabelledSet.FramesOf(result.Trace).TakeLast(100).Average(t => result.Raw.Acceptor![t]);
        Assert.InRange(results.Count(result => Tail(result) < 20), 0, 4);
        TimeTrace Named(string name) => results.Single(result => result.Raw.Name.EndsWith(name, StringComparison.Ordinal)).Trace!;
        Assert.Equal(0.85, Named("/11_tr3").Signal.Median(), 0.03);
        Assert.InRange(Named("/13_tr224").FrameCount, 120, 150);
    }

    [SkippableFact]
    public void A_camera_offset_far_above_dim_molecules_changes_no_cut()
    {
        TimeTrace[] corrected = Read("raw/nfkb"), raw = [.. corrected.Select(trace => trace.Subtract(_ => new(-2000, -1400)))];
        Assert.Equal(Clean(corrected).Select(result => result.Trace!.FrameCount), Clean(raw).Select(result => result.Trace!.FrameCount));
    }

    [SkippableTheory]
    [InlineData("tr173")]
    [InlineData("tr297")]
    public void The_dimmer_level_of_the_hairpin_is_no_darkness(string name)
    {
        TimeTrace[] all = Read("kinsoft/hairpin");
        int place = Array.FindIndex(all, trace => trace.Name.EndsWith(name, StringComparison.Ordinal));
        Assert.All([Clean(all)[place], Clean([all[place]])[0]],
            result => Assert.True(LabelledSet.FramesOf(result.Trace).Length >= 0.9 * all[place].FrameCount));
    }

    [SkippableTheory]
    [InlineData("hdna")]
    [InlineData("kinsoft/hairpin")]
    [InlineData("kinsoft/level2")]
    [InlineData("kinsoft/level3")]
    public void Traces_that_were_trimmed_already_keep_their_low_level(string folder)
    {
        CleanedTrace[] results = Clean(Read(folder));
        Assert.InRange(results.Sum(result => LabelledSet.FramesOf(result.Trace).Length) / (double)results.Sum(result => result.Raw.FrameCount), 0.98, 1);
        Assert.All(results, result => Assert.DoesNotContain(result.Trace!.Edits, edit => EditStep.Parse(edit).Step!.Corrects));
    }

    private static LabelledSet Labelled(string name) => LabelledSet.Read(Repository.Shared($"data/raw/labelled/cond_{name}.json.zip"));

    private static TimeTrace[] Read(string path) =>
        [.. TraceFiles.List([new(Repository.Shared($"data/{path}"))], recurse: true).SelectMany(file => TraceReader.Read(file, new()).Traces)];

    private static CleanedTrace[] Clean(TimeTrace[] traces) =>
        [.. BatchCleaning.Run(traces, new() { Clean = true }, threads: 2, progress: null, default).Traces];
}
