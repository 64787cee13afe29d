using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Tests.Instruments;

public class FrameMatricesTests
{
    private static readonly double[] Cycle = [-2.5, 2, 0.5, 0, 0.3, -1.3, 0, 1, 1.5, 0, -2.2, 0.7, 0, 4, 0.2, -4.2];

    [Theory]
    [InlineData(0.01, 0.02)]
    [InlineData(1, 1.5)]
    [InlineData(9, 4)]
    public void Two_levels_have_the_Bessel_density_of_the_time_on_each(double up, double down)
    {
        const int Bins = 6;
        double[] outputs = Outputs([0, 1], [0, 1], Bins, [-up, up, down, -down]);
        double Root(double x) => 2 * Math.Sqrt(up * down * x * (1 - x));
        double Decay(double x) => Math.Exp((-up * (1 - x)) - (down * x));
        for (int bin = 0; bin < Bins; bin++)
        {
            double Mass(Func<double, double> density) => Integrate.GaussLegendre(density, (double)bin / Bins, (bin + 1.0) / Bins, 32);
            int place = (FrameSeriesPlan.FirstBin + bin) * 4;
            Assert.Equal(Mass(x => Decay(x) * Math.Sqrt(up * down * (1 - x) / x) * SpecialFunctions.BesselI1(Root(x))), outputs[place], 1e-10);
            Assert.Equal(Mass(x => Decay(x) * up * SpecialFunctions.BesselI0(Root(x))), outputs[place + 1], 1e-10);
        }

        Assert.Equal(Math.Exp(-down), outputs[(FrameSeriesPlan.Stay * 4) + 3], 1e-12);
    }

    [Fact]
    public void With_three_levels_the_parts_add_up_to_the_exponential_and_give_the_mean_signal()
    {
        const int Bins = 200;
        int[] levels = [0, 1, 2, 1];
        double[] positions = [0, 0.3, 1];
        double[] outputs = Outputs(levels, positions, Bins, Cycle);

        Matrix<double> Over(double time) => PlainExponential.Of(Cycle, time);
        for (int cell = 0; cell < 16; cell++)
        {
            (int i, int j) = Math.DivRem(cell, 4);
            double Part(int bin) => outputs[((FrameSeriesPlan.FirstBin + bin) * 16) + cell];
            double Middle(int bin) => double.Lerp(positions[bin / Bins], positions[(bin / Bins) + 1], ((bin % Bins) + 0.5) / Bins);
            double mean = Integrate.GaussLegendre(
                time => Enumerable.Range(0, 4).Sum(node => Over(time)[i, node] * positions[levels[node]] * Over(1 - time)[node, j]), 0, 1, 16);
            double stay = outputs[(FrameSeriesPlan.Stay * 16) + cell];
            Assert.Equal(Over(1)[i, j], outputs[cell], 1e-9);
            Assert.Equal(outputs[cell], stay + Enumerable.Range(0, 2 * Bins).Sum(Part), 1e-12);
            Assert.Equal(mean, (stay * positions[levels[i]]) + Enumerable.Range(0, 2 * Bins).Sum(bin => Part(bin) * Middle(bin)), 1e-5);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    public unsafe void Side_by_side_in_single_precision_even_rare_paths_and_their_slopes_keep_their_digits(double pace)
    {
        FrameSeriesPlan plan = Plan([0, 1, 2, 1], [0, 0.3, 1], 4);
        double[] slower = Array.ConvertAll(Cycle, rate => rate * pace);
        using var scratch = new Scratch();
        var alone = new FrameMatrices<Lanes128<double>>(plan, [slower], scratch, sideBySide: false);
        var together = new FrameMatrices<Lanes128<float>>(plan, [Cycle, slower], scratch, sideBySide: true);
        double[] exact = alone.OnlyOutputs();
        int[] used = [.. Enumerable.Range(0, exact.Length).Where(cell => exact[cell] > 1e-13)];
        Assert.All(used, cell => Assert.Equal(1, Lanes.Get(together.Outputs[cell], 1) / exact[cell], 1e-4));

        // As if each way through a frame had been seen once.
        double[] seeds = Array.ConvertAll(exact, weight => weight > 1e-13 ? 1 / weight : 0);
        Lanes128<float>* lanes = scratch.TakeCleared<Lanes128<float>>(seeds.Length);
        Array.ForEach(used, cell => Lanes.Set(ref lanes[cell], 1, seeds[cell]));
        Lanes128<float>* slopes = together.Slopes(lanes);
        double[] exactSlopes = alone.OnlySlopes(seeds);
        Assert.All(Enumerable.Range(0, 16).Where(cell => slower[cell] != 0), cell => Assert.Equal(1, Lanes.Get(slopes[cell], 1) / exactSlopes[cell], 1e-4));
    }

    [Fact]
    public void The_slopes_match_differences_with_four_uneven_levels()
    {
        (int[] levels, double[] positions) = ([0, 3, 2, 1], [0, 0.3, 0.45, 1]);
        var random = new Random(1);
        double[] seeds = Array.ConvertAll(Outputs(levels, positions, 4, Cycle), _ => random.NextDouble());
        double Sum(int moved, double step) =>
            Outputs(levels, positions, 4, [.. Cycle.Select((rate, cell) => cell == moved ? rate + step : rate)])
                .Zip(seeds, (output, seed) => output * seed).Sum();
        using var scratch = new Scratch();
        double[] slopes = new FrameMatrices<Lanes128<double>>(Plan(levels, positions, 4), [Cycle], scratch, sideBySide: false).OnlySlopes(seeds);
        Assert.All(Enumerable.Range(0, 16), cell => Assert.Equal((Sum(cell, 1e-4) - Sum(cell, -1e-4)) / 2e-4, slopes[cell], 1e-6));
    }

    private static FrameSeriesPlan Plan(int[] levels, double[] positions, int bins) =>
        new(levels, [.. levels.Select(_ => Enumerable.Range(0, levels.Length).ToArray())], positions, bins);

    private static double[] Outputs(int[] levels, double[] positions, int bins, double[] generator)
    {
        using var scratch = new Scratch();
        return new FrameMatrices<Lanes128<double>>(Plan(levels, positions, bins), [generator], scratch, sideBySide: false).OnlyOutputs();
    }
}
