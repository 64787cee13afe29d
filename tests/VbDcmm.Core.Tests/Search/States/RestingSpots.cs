using MathNet.Numerics.Distributions;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>Fifty molecules on levels of 0.3 and 0.75, with slightly correlated noise. Some never leave their level.</summary>
/// <param name="Low">The share that rests on the low level.</param>
/// <param name="High">The share that rests on the high one.</param>
/// <param name="Scatter">How each level differs between molecules.</param>
/// <param name="Noise">The usual width of a level.</param>
/// <param name="Zero">How both levels together differ between molecules.</param>
internal sealed record RestingSpots(double Low, double High, double Scatter, double Noise, double Zero = 0)
{
    private const int Count = 50;
    private const double JumpChance = 0.05;

    /// <summary>The rates are the jumps that were made, over the time on each level.</summary>
    public (TimeTrace[] Traces, double[] Rates) Make(int seed)
    {
        var random = new Random(seed);
        double Draw() => Normal.Sample(random, 0, 1);
        double[] time = new double[2], exits = new double[2];
        var traces = new TimeTrace[Count];
        for (int molecule = 0; molecule < Count; molecule++)
        {
            double place = (molecule + 0.5) / Count, zero = Zero * Draw(), width = Noise * Math.Exp(0.2 * Draw()), slow = 0;
            bool rests = place < Low + High;
            int level = place < Low ? 0 : rests ? 1 : random.Next(2);
            double[] levels = [0.3 + zero + (Scatter * Draw()), 0.75 + zero + (Scatter * Draw())];
            double[] signal = new double[300 + random.Next(1200)];
            for (int t = 0; t < signal.Length; t++)
            {
                if (!rests && random.NextDouble() < JumpChance)
                {
                    exits[level]++;
                    level = 1 - level;
                }

                slow = (0.98 * slow) + (0.05 * width * Draw());
                signal[t] = levels[level] + slow + (width * Draw());
                time[level]++;
            }

            traces[molecule] = new($"m{molecule}", signal, 1);
        }

        return (traces, [exits[0] / time[0], exits[1] / time[1]]);
    }
}
