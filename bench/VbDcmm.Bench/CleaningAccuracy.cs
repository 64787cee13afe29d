using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Tests.Cleaning;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Cuts and masks against the truth of simulated raw traces, and what they do to the public data.</summary>
internal sealed class CleaningAccuracy : IBenchmark
{
    private const int Count = 1000, FirstSeed = 100_000;

    public void Run(Workloads work)
    {
        RawMolecule[] bleached = Draw(FirstSeed, true), unbleached = Draw(FirstSeed + Count, false);
        Simulated("corrections given", molecule => molecule.Calibration, bleached, unbleached);
        Simulated("background given", molecule => new() { Background = molecule.Calibration.Background }, bleached, unbleached);
        Simulated("none given", _ => new(), bleached, unbleached);
        Console.WriteLine($"  disordered: {bleached.Average(molecule => Disorder(molecule, molecule.Record())):P1} uncleaned; "
            + $"the filter warns of {Share(bleached, molecule => Warns(molecule.Record())):P1} of bleached "
            + $"and {Share(unbleached, molecule => Warns(molecule.Record())):P1} of unbleached traces");
        string[] paths = ["hdna", "kinsoft/level1", "kinsoft/level2", "kinsoft/level3", "kinsoft/hairpin", "kinsoft/binding", "raw/nfkb", "formats/ha-traces"];
        foreach (string path in paths)
        {
            TimeTrace[] raw = work.Read(path);
            CleanedBatch batch = BatchCleaning.Run(raw, new() { TrimBleach = true, MaskBlink = true }, threads: 1, progress: null, default);
            CleanedTrace[] kept = [.. batch.Traces.Where(result => result.Trace is not null)];
            Console.WriteLine($"  {path,-18} {raw.Length} traces: {raw.Length - kept.Length} unusable, "
                + $"{kept.Count(result => result.Trace!.FrameCount < result.Raw.FrameCount)} cut, "
                + $"{Share(kept.SelectMany(result => result.Trace!.Signal), double.IsNaN):P2} of frames masked, {raw.Count(Warns)} warned of by the filter");
        }
    }

    private static double Share<T>(IEnumerable<T> items, Func<T, bool> holds) => items.Average(item => holds(item) ? 1.0 : 0);

    private static RawMolecule[] Draw(int first, bool bleaches) => [.. Enumerable.Range(first, Count).Select(seed => RawMolecule.Draw(seed, bleaches))];

    private static void Simulated(string name, Func<RawMolecule, EditSettings> known, RawMolecule[] bleached, RawMolecule[] unbleached)
    {
        var cleaned = bleached.Select(molecule => (Truth: molecule, Trace: Clean(molecule.Record(), known(molecule)))).ToArray();
        var frames = cleaned.Where(pair => pair.Trace is not null).SelectMany(pair => Enumerable.Range(0, Math.Min(pair.Trace!.FrameCount, (int)pair.Truth.End))
            .Select(t => (Dark: pair.Truth.Blinking(t), Masked: double.IsNaN(pair.Trace.Signal[t]) ? 1.0 : 0))).ToArray();
        double unspoilt = bleached.Average(molecule => Disorder(molecule, TraceEditor.Run(molecule.Unspoilt.Record(), known(molecule) with { Start = 0 })));
        Console.WriteLine($"  {name}: cut within 3 frames {Share(cleaned, pair => Math.Abs((pair.Trace?.FrameCount ?? 0) - pair.Truth.End) <= 3):P1}; "
            + $"unbleached cut {unbleached.Average(molecule => Clean(molecule.Record(), known(molecule))?.FrameCount == molecule.FrameCount ? 0 : 1.0):P1}; "
            + $"masked {frames.Where(frame => frame.Dark == 1).Average(frame => frame.Masked):P1} of dark "
            + $"and {frames.Where(frame => frame.Dark == 0).Average(frame => frame.Masked):P2} of lit frames; "
            + $"disordered {cleaned.Average(pair => Disorder(pair.Truth, pair.Trace)):P1} cleaned, {unspoilt:P1} unspoilt");
    }

    private static TimeTrace? Clean(TimeTrace trace, EditSettings known)
    {
        try
        {
            return TraceEditor.Run(trace, known with { TrimBleach = true, MaskBlink = true });
        }
        catch (VbDcmmException fault) when (fault.ErrorId == "NoUsableFrames")
        {
            return null;
        }
    }

    private static bool Warns(TimeTrace trace) => DarkTail.Warning(trace) is not null;

    private static double Disorder(RawMolecule truth, TimeTrace? trace) =>
        trace is not null && EvidenceScan.Run(HmmFilter.Run(trace, new() { LevelCount = Math.Max(2, truth.Levels.Length) })).StateCount > 1 ? 1 : 0;
}
