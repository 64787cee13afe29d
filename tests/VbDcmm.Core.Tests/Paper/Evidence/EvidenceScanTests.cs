using CsCheck;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Tests.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Paper.Evidence;

public class EvidenceScanTests
{
    [Fact]
    public void The_bound_never_falls_on_random_models() =>
        Gen.Select(Gen.Int[2, 8], Gen.Int[1, 5], Gen.Int[3, 3000], Gen.Int).Sample(
            (k, n, frames, seed) => AssertRises(k, n, frames, seed), seed: "0000000000001", iter: 300, threads: 1);

    [Fact]
    public void The_bound_never_falls_on_a_million_frames() => AssertRises(3, 2, 1_000_000, 5);

    [Theory]
    [InlineData(2000, 1000, 1, 1)]
    [InlineData(60_000, 1000, 1, 1)]
    [InlineData(2000, 1e9, 0.01, 0.01)]
    [InlineData(2000, 0.01, 50, 1000)]
    [InlineData(3, 1000, 1, 1)]
    public void The_reported_bound_is_that_of_the_reported_posterior(int frames, double stay, double switching, double transition)
    {
        byte[] levels = PlainChain.RandomPath(new(3), frames, 3, 0.3, frames > 3 ? 0.02 : 0);
        var settings = new EvidenceSettings { MaxStateCount = 4, StayPrior = stay, SwitchPrior = switching, TransitionPrior = transition };
        foreach (DcmmFit fit in EvidenceScan.Run(LevelPaths.AsFiltered(levels, 3), settings).Models)
        {
            double plain = PlainChain.ForwardBackward(levels, fit.Posterior.Weights()).LnZ - PlainChain.Divergence(fit.Posterior, fit.Prior);
            Assert.Equal(plain, fit.Bound, stay > 1e6 ? 1e-4 : 1e-6);
        }
    }

    [Fact]
    public void A_surplus_state_costs_a_long_trace_no_more_than_leaving_it_empty()
    {
        var random = new Random(1);
        byte level = 1;
        byte[] levels = [.. Enumerable.Range(0, 2_000_000).Select(_ => level = (byte)(random.NextDouble() < 0.05 ? 3 - level : level))];
        DcmmFit fit = EvidenceScan.Run(LevelPaths.AsFiltered(levels, 2), new() { MaxStateCount = 4 });
        foreach (DcmmFit model in fit.Models)
        {
            // The exact chance, under the priors, of starting in one state and never leaving it.
            int k = model.ModelSize;
            double empty = -Math.Log(k) + Enumerable.Range(1000, k - 1).Sum(u => Math.Log(u / (u + levels.Length - 2.0)));
            Assert.True(model.Bound > fit.Models[0].Bound + empty - 0.001, $"K = {k}");
        }
    }

    [Fact]
    public void Every_width_finds_the_same_optima()
    {
        var filtered = LevelPaths.AsFiltered(PlainChain.RandomPath(new(4), 3000, 2, 0.4), 2);
        DcmmFit wide = EvidenceScan.Run(filtered, new(), 512, default);
        Assert.True(wide.StateCount > 1);
        foreach (int width in new[] { 128, 256 })
        {
            DcmmFit narrow = EvidenceScan.Run(filtered, new(), width, default);
            Assert.Equal(wide.Models.Select(fit => fit.Bound), narrow.Models.Select(fit => fit.Bound), (a, b) => Math.Abs(a - b) < 0.01);
        }
    }

    [Fact]
    public void States_are_numbered_from_the_slowest_whatever_the_seed_or_the_first_state()
    {
        byte[] path = PlainChain.RandomPath(new(4), 3000, 2, 0.6);
        for (int seed = 0; seed < 10; seed++)
        {
            Assert.Equal(2, EvidenceScan.Run(LevelPaths.AsFiltered(path, 2), new() { Seed = seed }).StatePath[100]);
            Assert.Equal(1, EvidenceScan.Run(LevelPaths.AsFiltered(path[300..], 2), new() { Seed = seed }).StatePath[100]);
        }
    }

    [Theory]
    [InlineData(StateDecoder.Viterbi)]
    [InlineData(StateDecoder.Posterior)]
    public void Unvisited_states_and_missing_frames_stay_out(StateDecoder decoder)
    {
        byte[] levels = PlainChain.RandomPath(new(4), 3000, 2, 0.6, 0.05);
        DcmmFit fit = EvidenceScan.Run(LevelPaths.AsFiltered(levels, 5), new() { MinStateCount = 8, MaxStateCount = 8, Decoder = decoder });
        Assert.Equal((8, 2), (fit.ModelSize, fit.StateCount));
        Assert.Equal(levels.Select(level => level == 0), fit.StatePath.Select(state => state == 0));
        Assert.Equal(2, fit.StatePath.Max());
        Assert.Equal(1, fit.Occupancy.Sum(), 1e-12);
        Assert.Equal(fit.Bound + Math.Log(8 * 7), fit.Evidence, 1e-9);
        Assert.Null(fit.EvidenceGain);
    }

    [Fact]
    public void A_cap_of_two_passes_is_not_called_convergence()
    {
        DcmmFit fit = EvidenceScan.Run(LevelPaths.AsFiltered(PlainChain.RandomPath(new(4), 3000, 2, 0.6), 2), new() { MaxIterations = 2 });
        Assert.Equal(StopReason.IterationCap, fit.StopReason);
        Assert.Single(fit.Warnings);
    }

    [Fact]
    public void A_trace_of_two_frames_is_refused() =>
        Assert.Equal("TraceTooShort", Assert.Throws<VbDcmmException>(() => EvidenceScan.Run(LevelPaths.AsFiltered([1, 0, 2], 2))).ErrorId);

    private static unsafe void AssertRises(int k, int n, int frames, int seed)
    {
        var random = new Random(seed);
        byte[] levels = PlainChain.RandomPath(random, frames, n, random.NextDouble(), random.Next(2) * 0.05);
        var counts = new StepCounts(PathRuns.Steps(levels, n), frames - 1, n);
        using var scratch = new Scratch();
        var models = new LaneModels<Lanes128<double>>(
            PackedChainTests.Pack(levels, n), Priors.For(k, n, counts.All, new() { StayPrior = Math.Pow(10, random.Next(5)) }), scratch);
        LaneModels<Lanes128<double>>.Put(models.Weights, 0, PlainChain.RandomModel(random, k, n).Values);
        LaneModels<Lanes128<double>>.Put(models.Weights, 1, PlainChain.RandomModel(random, k, n).Values);
        models.Expect();
        double before = double.NegativeInfinity;
        for (int pass = 0; pass < 30; pass++)
        {
            new Span<Lanes128<double>>(models.Expected, models.Size).CopyTo(new(models.Counts, models.Size));
            models.UpdateWeights();
            double bound = Lanes.Get(models.Expect() - models.Divergence(models.Counts), 0);
            Assert.True(bound >= before - 1e-9 - (1e-12 * frames), $"The bound fell from {before} to {bound} at pass {pass}.");
            before = bound;
        }
    }
}
