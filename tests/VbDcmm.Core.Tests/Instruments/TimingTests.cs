using MathNet.Numerics.Distributions;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Timing;
using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Instruments;

public class TimingTests
{
    private const double Up = 0.7, Down = 0.4, Width = 0.22;

    [Fact]
    public void Instants_have_the_likelihood_of_every_path()
    {
        byte[] symbols = [1, 1, 2, 0, 2, 2, 1, 2, 2, 2, 1, 1];
        double relaxed = 1 - Math.Exp(-Up - Down);
        double[] shares = [Down / (Up + Down), Up / (Up + Down)];
        double misread = Normal.CDF(0, Width, -0.5);
        double Chance(int path)
        {
            double chance = shares[path & 1];
            for (int t = 0; t < symbols.Length; t++)
            {
                int level = (path >> t) & 1;
                chance *= t == 0 ? 1 : (relaxed * shares[level]) + (level == ((path >> (t - 1)) & 1) ? 1 - relaxed : 0);
                chance *= symbols[t] == 0 ? 1 : symbols[t] == level + 1 ? 1 - misread : misread;
            }

            return chance;
        }

        double expected = Math.Log(Enumerable.Range(0, 1 << symbols.Length).Sum(Chance));
        Assert.Equal(expected, At(symbols, averaged: false, wildOdds: -30).LogLikelihood, 1e-4);
    }

    [Fact]
    public void Means_are_read_as_often_as_in_a_simulation()
    {
        const int Trials = 200_000;
        var random = new Random(1);
        int[] counts = new int[8];
        for (int trial = 0; trial < Trials; trial++)
        {
            int level = random.NextDouble() < Up / (Up + Down) ? 1 : 0, word = 0;
            for (int bin = 0; bin < 3; bin++)
            {
                double mean = 0;
                for (double left = 1; left > 0;)
                {
                    double stay = Exponential.Sample(random, level == 0 ? Up : Down);
                    mean += level * Math.Min(stay, left);
                    left -= stay;
                    level = left > 0 ? 1 - level : level;
                }

                word |= Normal.Sample(random, mean, Width) > 0.5 ? 1 << bin : 0;
            }

            counts[word]++;
        }

        for (int word = 0; word < counts.Length; word++)
        {
            byte[] symbols = [.. Enumerable.Range(0, 3).Select(bin => (byte)(1 + ((word >> bin) & 1)))];
            Assert.Equal(1, Math.Exp(At(symbols, averaged: true, wildOdds: -30).LogLikelihood) * Trials / counts[word], 0.035);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_gradient_is_the_slope_of_the_posterior_on_a_long_record_with_gaps(bool averaged)
    {
        var random = new Random(2);
        byte[] symbols = [.. Enumerable.Range(0, 200).SelectMany(_ => Enumerable.Repeat((byte)random.Next(3), 1 + random.Next(9)))];
        Posterior centre = At(symbols, averaged, wildOdds: -4);
        for (int p = 0; p < centre.Position.Length; p++)
        {
            double Moved(double step) =>
                new Posterior(centre.Model, [], [.. centre.Position.Select((value, i) => i == p ? value + step : value)], new(1)).Value;
            double slope = (Moved(0.02) - Moved(-0.02)) / 0.04;
            Assert.Equal(slope, centre.Gradient[p], 0.05 + (0.005 * Math.Abs(slope)));
        }
    }

    private static Posterior At(byte[] symbols, bool averaged, double wildOdds)
    {
        var recording = new TimedRecording(new("a", VariableSet.Empty, symbols.Length), symbols, BinTime: 1, [Width, Width]);
        Model model = Model.OneState(new TimingInstrument([recording], [0, 1], averaged));
        Estimate rates = Estimate.Empty.With(StateKinetics.TransitionName(0, 0, 1), Math.Log(Up)).With(StateKinetics.TransitionName(0, 1, 0), Math.Log(Down));
        return new(model, [], model.PositionOf(rates.With("#wild bins 0", wildOdds).With("#wild bins 1", wildOdds)), new(1));
    }
}
