using System.Diagnostics;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Tests.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>Each measured set with the defaults: whole, and in two halves that should tell the same story.</summary>
internal sealed class FieldTrial : IBenchmark
{
    public void Run(Workloads work)
    {
        var sets = new MeasuredSets(Path.Combine(work.Shared, "data"));
        InParts("hdna", sets.Hdna);
        for (int left = 0; left < 10; left++)
        {
            // A search that is sound must not hang on so small a change.
            Print($"hdna, less molecule {25 * left}", [.. sets.Hdna.Where((_, place) => place != 25 * left)]);
        }

        InParts("hdna-26mM", sets.HdnaInLowSalt);
        InParts("binding", sets.Binding);
        Print("binding, frames in twos", MeasuredSets.Summed(sets.Binding, 2));
        Print("binding, frames in fours", MeasuredSets.Summed(sets.Binding, 4));
        InParts("hairpin", sets.Hairpin);
        InParts("Mol3_8", sets.Bead, mostLevels: 6);
        InParts("DNA/fluctuating", sets.BentDna);
    }

    private static void InParts(string name, TimeTrace[] traces, int mostLevels = 8)
    {
        Print(name, traces, mostLevels);
        Print($"{name}, first half", MeasuredSets.Half(traces, 0), mostLevels);
        Print($"{name}, second half", MeasuredSets.Half(traces, 1), mostLevels);
    }

    private static void Print(string name, TimeTrace[] traces, int mostLevels = 8)
    {
        var clock = Stopwatch.StartNew();
        EnsembleFit fit = MeasuredSets.Fit(traces, mostLevels);
        int main = 1 + fit.Occupancy.ToList().IndexOf(fit.Occupancy.Max());
        KineticRate[] rates = [.. EnsembleRates.Of(fit).Rows.Where(rate => rate.State == main && !rate.IsUpperLimit)];
        double span = rates.Select(rate => rate.Upper / rate.Lower).DefaultIfEmpty(double.NaN).Max();
        bool driven = EnsembleLandscape.Of(fit).Paths.Any(path => !path.Reversible);
        Console.WriteLine($"  {name}: {fit.Verdict}, levels {string.Join(' ', fit.Levels.Select(level => $"{level:G4}"))}, bins of {fit.Resolution:G3} s, "
            + $"{fit.StateCount} of {fit.SubStateCount} states last, widest main interval x{span:F2}, {(driven ? "" : "not ")}driven, "
            + $"{clock.Elapsed.TotalSeconds:F1} s");
        Console.WriteLine($"    {fit.Summary}");
    }
}
