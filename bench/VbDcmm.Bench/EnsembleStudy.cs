using MathNet.Numerics.Statistics;
using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>What the studies of the ensemble fit's accuracy share.</summary>
internal static class EnsembleStudy
{
    /// <summary>kinSoft level 3, per second: each state's transitions, then each level's switches.</summary>
    public static readonly double[] Level3 = [0.0035, 0.018, 0.415, 0.692, 0.016, 0.144, 0.048, 0.0599];

    public static TimeTrace[] Simulate(TraceModel model, int count, int frames, int seed) =>
        [.. Enumerable.Range(0, count).Select(index => new Simulator(model).Simulate(frames, seed, index))];

    public static string List(IEnumerable<double> values) => string.Join(" ", values.Select(value => $"{value:G3}"));

    public static void Print(string name, EnsembleFit fit, double[]? truth = null)
    {
        KineticRate[] rows = [.. EnsembleRates.Of(fit).Rows];
        double lead = fit.Evidence - fit.Models.Where(model => model.StateCount < fit.StateCount && model.PassedOver is null)
            .Select(model => model.Evidence).DefaultIfEmpty(fit.Evidence).Max();
        Console.WriteLine(
            $"  {name}: {fit.Verdict}, {fit.Models.First(model => model.Chosen)}; {lead:F1} nats ahead of fewer states; levels {List(fit.Levels)}");
        Console.WriteLine(
            $"    occupancy {List(fit.Occupancy)}; spread {List(fit.RateSpread)}; "
            + $"rates {List(rows.Where(row => row.Kind == RateKind.Transition || fit.StateCount == 2).Select(row => row.Rate))}");
        Console.WriteLine($"    support {fit.StateCountSupport:P0}; slow states {string.Join(" ", fit.SlowState)}; continuum {fit.ContinuumGain:F0} nats; "
            + $"failed checks: {string.Join(", ", fit.Checks.Where(check => !check.Passed).Select(check => check.Check))}");
        if (truth is not null)
        {
            Console.WriteLine($"    mean error {rows.Zip(truth, (row, rate) => Math.Abs((row.Rate / rate) - 1)).Average():P1}; "
                + $"{rows.Zip(truth, (row, rate) => row.Lower <= rate && rate <= row.Upper).Count(inside => inside)} of {truth.Length} inside their intervals");
        }
    }
}

/// <summary>The kinSoft sets, with the defaults.</summary>
internal sealed class EnsembleKinSoft : IBenchmark
{
    public void Run(Workloads work)
    {
        EnsembleFit Fit(string set, int[] levels, int most = 5) => EnsembleAnalysis.Run(
            TraceFiles.List([new(Path.Combine(work.Shared, "data", "kinsoft", set))], recurse: true)
                .SelectMany(file => TraceReader.Read(file, new() { TimeUnit = set == "binding" ? TimeUnit.Milliseconds : TimeUnit.Auto }).Traces),
            new() { LevelCount = levels, MaxStateCount = most });
        EnsembleStudy.Print("level1", Fit("level1", [1, 2, 3, 4, 5]), [0.25, 0.17]);
        EnsembleStudy.Print("level2", Fit("level2", [1, 2, 3, 4, 5]), [0.32, 0.42, 0.31, 0.39, 0.06, 0.40]);
        EnsembleStudy.Print("level3", Fit("level3", [2]));
        EnsembleStudy.Print("hairpin, at most two states", Fit("hairpin", [2], 2));
        EnsembleStudy.Print("binding", Fit("binding", [2]));
    }
}

/// <summary>The model of kinSoft level 3, with ten times the traces.</summary>
internal sealed class EnsembleByLevel : IBenchmark
{
    public void Run(Workloads work)
    {
        TraceModel model = TraceModel.FromRates([0.182, 0.727], EnsembleStudy.Level3[..4], EnsembleStudy.Level3[4..]).WithNoise(0.11) with
        {
            FrameTime = 0.2,
            Exposure = FrameExposure.Averaged,
            LevelSpread = 0.025,
        };
        for (int seed = 1; seed <= 5; seed++)
        {
            EnsembleStudy.Print($"seed {seed}", EnsembleAnalysis.Run(EnsembleStudy.Simulate(model, 1500, 243, seed)), EnsembleStudy.Level3);
        }
    }
}

/// <summary>Twenty ensembles with one state that differ in levels, exposure, scatter of the levels, tails of the noise and speed.</summary>
internal sealed class EnsembleHomogeneous : IBenchmark
{
    public void Run(Workloads work)
    {
        int right = 0, inside = 0, all = 0;
        for (int index = 0; index < 20; index++)
        {
            var random = new Random(index);
            int n = 2 + (index % 3);
            double[] rates = [.. Enumerable.Range(0, n * (n - 1)).Select(_ => 0.3 * Math.Pow(10, random.NextDouble()) / (n - 1))];
            TraceModel model = TraceModel.FromRates(Enumerable.Range(0, n).Select(level => 0.1 + (0.8 * level / (n - 1))), rates, [0])
                .WithNoise(0.14 / (n - 1)) with
            {
                Exposure = index % 4 == 0 ? FrameExposure.Instant : FrameExposure.Averaged,
                LevelSpread = index % 2 == 0 ? 0.03 : 0,
                NoiseDegreesOfFreedom = index % 5 < 3 ? 3 + (index % 5) : null,
            };
            EnsembleFit fit = EnsembleAnalysis.Run(EnsembleStudy.Simulate(model, 60, 1000, index), new() { LevelCount = [n] });
            KineticRate[] rows = [.. EnsembleRates.Of(fit).Rows];
            right += fit.Verdict == DisorderVerdict.NoDisorder ? 1 : 0;
            (inside, all) = (inside + rows.Zip(rates).Count(pair => pair.First.Lower <= pair.Second && pair.Second <= pair.First.Upper), all + rates.Length);
            Console.WriteLine(
                $"  N = {n}, {model.Exposure}, spread {model.LevelSpread}, tails {model.NoiseDegreesOfFreedom}: {fit.Verdict}, K = {fit.StateCount}, "
                + $"{fit.Exposure}, "
                + $"gain {fit.EvidenceGain:F1}, mean error {rows.Zip(rates, (row, rate) => Math.Abs((row.Rate / rate) - 1)).Average():P1}");
        }

        Console.WriteLine($"  {right} of 20 show no disorder; {inside} of {all} rates lie inside their intervals");
    }
}

/// <summary>Three and four basins, any two of which differ fourfold in some rate, with 20% scatter between molecules.</summary>
internal sealed class EnsembleBasins : IBenchmark
{
    public void Run(Workloads work)
    {
        double[] rates = [0.25, 0.25, 0.25, 1, 1, 0.25, 1, 1];
        for (int k = 3; k <= 4; k++)
        {
            TraceModel model = TraceModel.FromRates([0.2, 0.9], rates[..(2 * k)], [0.003])
                .WithNoise(0.08) with
            { Exposure = FrameExposure.Averaged, RateSpread = 0.2, LevelSpread = 0.03 };
            EnsembleStudy.Print($"{k} basins", EnsembleAnalysis.Run(EnsembleStudy.Simulate(model, 270, 1300, k)));
        }
    }
}

/// <summary>One noisy trace at a time, in two stages and jointly.</summary>
internal sealed class JointAccuracy : IBenchmark
{
    public void Run(Workloads work)
    {
        var settings = new EvidenceSettings { Decoder = StateDecoder.Posterior };
        TimeTrace[] traces = EnsembleStudy.Simulate(Presets.Get(Preset.TwoState).WithNoise(0.6), 20, 8801, 1);
        foreach (bool joint in new[] { false, true })
        {
            DcmmFit[] fits =
                [.. traces.AsParallel().AsOrdered().Select(trace => joint ? JointScan.Run(trace, settings) : EvidenceScan.Run(HmmFilter.Run(trace), settings))];
            double fast = fits.Select(fit =>
                FitRates.Of(fit).Rows.Where(row => row.State == fit.StateCount).Select(row => row.Probability / 0.05).DefaultIfEmpty().Average()).Median();
            Console.WriteLine(
                $"  {(joint ? "joint" : "two stages")}: two states in {fits.Count(fit => fit.StateCount == 2)} of {fits.Length}; "
                + $"overlap {fits.Average(fit => fit.Overlap):F3} "
                + $"(median {fits.Select(fit => fit.Overlap).Median():F3}); fast rate over the truth {fast:F2} (median)");
        }
    }
}
