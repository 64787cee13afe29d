using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Tests.Numerics;

namespace VbDcmm.Tests.Markov;

public class PackedChainTests
{
    internal static PackedPath Pack(byte[] levels, int levelCount) => PathPacker.Pack(PathRuns.Steps(levels, levelCount), levelCount);

    [Theory]
    [InlineData("12", 3)]
    [InlineData("1122121", 3)]
    [InlineData("0112003210", 2)]
    [InlineData("1111111111111", 2)]
    [InlineData("1212121212122", 2)]
    public void A_pass_equals_the_sum_over_all_paths_at_every_width(string path, int stateCount) =>
        EveryLaneType.Check(new Comparison([.. path.Select(c => (byte)(c - '0'))], stateCount, 3, PlainChain.SumOverPaths));

    [Theory]
    [InlineData(1, 2, 300, 0.1, 0)]
    [InlineData(2, 2, 12000, 0.9, 0.01)]
    [InlineData(3, 1, 500, 0.1, 0.1)]
    [InlineData(4, 3, 1500, 0.1, 0.05)]
    [InlineData(5, 2, 2000, 0.002, 0)]
    [InlineData(6, 4, 400, 0.3, 0)]
    [InlineData(7, 2, 400, 0.1, 0)]
    [InlineData(8, 8, 600, 0.2, 0.02)]
    public void A_pass_equals_the_plain_algorithm_at_every_width(int stateCount, int levelCount, int frames, double jump, double missing) =>
        EveryLaneType.Check(new Comparison(
            PlainChain.RandomPath(new(frames), frames, levelCount, jump, missing), stateCount, levelCount, PlainChain.ForwardBackward));

    [Fact]
    public void A_sequence_that_ends_on_a_block_edge_is_counted_whole()
    {
        // Forty levels leave no pair to merge, so the packed length follows the path's.
        foreach (int frames in new[] { 1025, 1026, 1027, 2050 })
        {
            byte[] levels = [.. Enumerable.Range(0, frames).Select(t => (byte)(1 + (SeededRandom.Mix((ulong)t) % 40)))];
            Assert.Equal(frames - 2, Pack(levels, 40).Sequence.Length);
            ((ILaneCheck)new Comparison(levels, 2, 40, PlainChain.ForwardBackward)).Run<Lanes128<double>>();
        }
    }

    [Fact]
    public void Viterbi_finds_the_best_path()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 150; trial++)
        {
            int k = 1 + (trial % 8), n = random.Next(1, 5);
            byte[] levels = PlainChain.RandomPath(random, random.Next(2, 900), n, random.NextDouble() / 2, trial % 3 * 0.03),
                states = new byte[levels.Length - 1];
            ChainTable weights = PlainChain.RandomModel(random, k, n);
            PackedViterbi.Decode(Pack(levels, n), new(k, n, [.. weights.Values.Select(w => Math.Log(w))]), states);
            Assert.Equal(PlainChain.BestLogWeight(levels, weights), PlainChain.LogWeight(levels, weights, states), 1e-8);
        }
    }

    [Fact]
    public void State_probabilities_equal_the_sum_over_all_paths()
    {
        byte[] levels = [1, 1, 2, 0, 2, 1, 1];
        ChainTable weights = PlainChain.RandomModel(new(2), 3, 2);
        float[] found = StatePosterior.Compute(levels, weights);
        double lnZ = PlainChain.SumOverPaths(levels, weights).LnZ;
        for (int e = 0; e < found.Length; e++)
        {
            double expected = PlainChain.AllStatePaths(6, 3).Where(x => x[e / 3] == e % 3).Sum(x => Math.Exp(PlainChain.LogWeight(levels, weights, x) - lnZ));
            Assert.Equal(expected, found[e], 1e-6);
        }
    }

    private sealed class Comparison(byte[] levels, int k, int n, Func<byte[], ChainTable, (double, ChainTable)> oracle) : ILaneCheck
    {
        private readonly List<(ChainTable Model, (double LnZ, ChainTable Counts) Answer)> cases =
            [.. Enumerable.Range(0, 3).Select(seed => PlainChain.RandomModel(new(seed), k, n)).Select(model => (model, oracle(levels, model)))];

        unsafe void ILaneCheck.Run<TV>()
        {
            using var scratch = new Scratch();
            var models = new LaneModels<TV>(Pack(levels, n), cases[0].Model, scratch);
            for (int lane = 0; lane < TV.Count; lane++)
            {
                LaneModels<TV>.Put(models.Weights, lane, cases[lane % 3].Model.Values);
            }

            TV lnZ = models.Expect();
            double tolerance = (TV.IsSingle ? 2e-6 : 1e-13) * levels.Length;
            for (int lane = 0; lane < TV.Count; lane++)
            {
                Assert.Equal(cases[lane % 3].Answer.LnZ, Lanes.Get(lnZ, lane), tolerance);
                Assert.Equal(cases[lane % 3].Answer.Counts.Values, models.Take(models.Expected, lane), (a, b) => Math.Abs(a - b) < tolerance);
            }
        }
    }
}
