using System.IO.Compression;
using System.Text.Json;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

/// <summary>A set of META-SiM, with what a person kept of each trace. The benchmarks use it too.</summary>
internal sealed record LabelledSet(TimeTrace[] Traces, JsonElement[] Labels)
{
    public bool[] Kept => [.. Labels.Select(label => label.GetBoolean())];

    public static LabelledSet Read(string path)
    {
        using ZipArchive archive = ZipFile.OpenRead(path);
        using Stream stream = archive.Entries[0].Open();
        using var json = JsonDocument.Parse(stream);
        return new(
            [.. TraceReader.Read(TraceFiles.List([new(path)], recurse: false).Single(), new()).Traces],
            [.. json.RootElement.GetProperty("traces").EnumerateArray().Select(trace => trace.GetProperty("metadata").GetProperty("manual_label").Clone())]);
    }

    /// <summary>The original numbers of the frames that have a signal.</summary>
    public static int[] FramesOf(TimeTrace? trace) =>
        [.. Enumerable.Range(0, trace?.FrameCount ?? 0).Where(t => !double.IsNaN(trace!.Signal[t])).Select(t => trace!.FirstFrame + t)];

    /// <summary>For each trace, the frames that both the person and -Clean keep, over those that either keeps.</summary>
    public IEnumerable<double> Overlaps() => BatchCleaning.Run(Traces, new() { Clean = true }, threads: 1, progress: null, default).Traces
        .Zip(Labels, (result, label) =>
        {
            int[] ours = FramesOf(result.Trace);
            int[] theirs = [.. label.EnumerateArray().Select((kept, t) => kept.GetDouble() > 0 ? t : -1).Where(t => t >= 0)];
            return (double)ours.Intersect(theirs).Count() / ours.Union(theirs).Count();
        });

    public SpotScore[] Scores()
    {
        var settings = new EditSettings { TrimBleach = true };
        Spot[] spots = [.. Traces.Select(trace => TraceEditor.Examine(trace, settings))];
        return [.. TraceEditor.Read(spots, settings, new(threads: 1), _ => { }).Select(spot => SpotScore.Of(spot.History!))];
    }

    /// <summary>The chance that a kept spot scores above a rejected one; a tie counts half.</summary>
    public double AreaUnderCurve(IEnumerable<double> scores)
    {
        ILookup<bool, double> byChoice = Kept.Zip(scores).ToLookup(pair => pair.First, pair => pair.Second);
        return byChoice[true].SelectMany(kept => byChoice[false].Select(rejected => (Math.Sign(kept - rejected) + 1) / 2.0)).Average();
    }
}
