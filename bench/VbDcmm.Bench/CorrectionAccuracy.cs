using System.Globalization;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Numerics;
using VbDcmm.Tests.Cleaning;

namespace VbDcmm.Bench;

/// <summary>The correction factors that -Clean estimates, against the truth of simulated movies from microscopes drawn at random.</summary>
internal sealed class CorrectionAccuracy : IBenchmark
{
    private const int MovieCount = 20, MoleculeCount = 60, FirstSeed = 700;

    public void Run(Workloads work)
    {
        foreach (bool hasDirect in (bool[])[false, true])
        {
            var errors = Enumerable.Range(FirstSeed, MovieCount).Select(seed => Errors(Microscope(seed, hasDirect))).ToArray();
            Console.WriteLine($"  {(hasDirect ? "with" : "without")} a direct channel, worst of {MovieCount} movies (NaN if one gave none): "
                + $"leakage {errors.Select(error => error.Leakage).Aggregate(Math.Max):F4}, "
                + $"gamma {errors.Select(error => error.Gamma).Aggregate(Math.Max):P1}"
                + (hasDirect ? $", direct excitation {errors.Select(error => error.Direct).Aggregate(Math.Max):F4}" : ""));
        }
    }

    private static RawMolecule Microscope(int seed, bool hasDirect)
    {
        var random = new SeededRandom(seed, 79);
        double floor = random.Next(2) * 500;
        return new()
        {
            Seed = seed,
            HasDirect = hasDirect,
            Noise = 0.04 + (0.12 * random.NextDouble()),
            Background = [floor * random.NextDouble(), floor * random.NextDouble(), floor * random.NextDouble()],
            Leakage = 0.2 * random.NextDouble(),
            Gamma = 0.5 * Math.Pow(4, random.NextDouble()),
            DirectExcitation = hasDirect ? 0.12 * random.NextDouble() : 0,
        };
    }

    private static (double Leakage, double Direct, double Gamma) Errors(RawMolecule truth)
    {
        CleanedBatch batch =
            BatchCleaning.Run(truth.Movie(MoleculeCount), new() { Clean = true }, Cores.Allotted, progress: null, CancellationToken.None);
        var found = batch.Traces.First(result => result.Trace is not null).Trace!.Edits.Select(EditStep.Parse)
            .Where(edit => edit.Step == EditStep.CorrectedByEstimate)
            .ToDictionary(edit => edit.Values[0], edit => double.Parse(edit.Values[1], CultureInfo.InvariantCulture));

        // A factor that is neither applied nor warned of was found to be neutral.
        double Estimate(string name) =>
            found.GetValueOrDefault(name, batch.Warnings.Any(said => said.Contains($"{name} was not")) ? double.NaN : name == "gamma" ? 1 : 0);
        return (
            Math.Abs(Estimate("leakage") - truth.Leakage),
            Math.Abs(Estimate("direct excitation") - truth.DirectExcitation),
            Math.Abs((Estimate("gamma") / truth.Gamma) - 1));
    }
}
