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
        double[] outputs = Outputs([0, 1], [0, 1], Bins, [-up, up, down, -down])[0];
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
        double[] outputs = Outputs(levels, positions, Bins, Cycle)[0];

        Matrix<double> Over(double time) => PlainExponential.Of(Cycle, time);
        for (int cell = 0; cell < 16; cell++)
        {
            (int i, int j) = Math.DivRem(cell, 4);
            double Part(int bin) => outputs[((FrameSeriesPlan.FirstBin + bin) * 16) + cell];
            double Middle(int bin) => double.Lerp(positions[bin / Bins], positions[(bin / Bins) + 1], ((bin % Bins) + 0.5) / Bins);
            double mean = Integrate.GaussLegendre(time => Enumerable.Range(0, 4).Sum(node => Over(time)[i, node] * positions[levels[node]] * Over(1 - time)[node, j]), 0, 1, 16);
            double stay = outputs[(FrameSeriesPlan.Stay * 16) + cell];
            Assert.Equal(Over(1)[i, j], outputs[cell], 1e-9);
            Assert.Equal(outputs[cell], stay + Enumerable.Range(0, 2 * Bins).Sum(Part), 1e-12);
            Assert.Equal(mean, (stay * positions[levels[i]]) + Enumerable.Range(0, 2 * Bins).Sum(bin => Part(bin) * Middle(bin)), 1e-5);
        }
    }

    [Fact]
    public void Generators_side_by_side_give_what_each_gives_alone()
    {
        double[] slower = Array.ConvertAll(Cycle, rate => rate / 7);
        double[][] together = Outputs([0, 1, 2, 1], [0, 0.3, 1], 4, Cycle, slower);
        Assert.All(together[1].Zip(Outputs([0, 1, 2, 1], [0, 0.3, 1], 4, slower)[0]), pair => Assert.Equal(pair.Second, pair.First, 1e-12));
    }

    private static double[][] Outputs(int[] levels, double[] positions, int bins, params double[][] generators)
    {
        int[][] neighbours = [.. levels.Select(_ => Enumerable.Range(0, levels.Length).ToArray())];
        using var matrices = new FrameMatrices<Lanes128<double>>(new(levels, positions, bins), neighbours, generators);
        return matrices.Outputs();
    }
}
