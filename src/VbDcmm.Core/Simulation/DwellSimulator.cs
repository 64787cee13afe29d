using VbDcmm.Mechanisms;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Simulation;

/// <summary>Draws the sojourns of a chain on its levels, for a <see cref="DwellRule"/> to make a list of.</summary>
/// <param name="generator">Per second, in row order.</param>
/// <param name="levels">Each node's level, from 1.</param>
internal sealed class DwellSimulator(double[] generator, IReadOnlyList<int> levels)
{
    private readonly double[] first = JumpChain.Cumulate(Equilibrium.Of(generator, levels.Count));
    private readonly double[][] exits =
        [.. generator.Chunk(levels.Count).Select((row, from) => JumpChain.Cumulate(row.Select((rate, to) => to == from ? 0 : rate)))];

    /// <summary>A record that starts at equilibrium, and ends with the first of its three limits.</summary>
    /// <param name="random">The random numbers.</param>
    /// <param name="intervals">The most sojourns.</param>
    /// <param name="duration">The most seconds.</param>
    /// <param name="jumps">The most jumps between nodes.</param>
    public List<Interval> Draw(SeededRandom random, int intervals, double duration = double.PositiveInfinity, long jumps = long.MaxValue)
    {
        List<Interval> record = [];
        double start = 0, now = 0;
        for (int node = JumpChain.Pick(first, random), next; record.Count < intervals && now < duration && jumps-- > 0; node = next)
        {
            now = Math.Min(duration, now - (Math.Log(1 - random.NextDouble()) / exits[node][^1]));
            next = JumpChain.Pick(exits[node], random);
            if (levels[next] != levels[node] || now >= duration)
            {
                record.Add(new(levels[node], now - start));
                start = now;
            }
        }

        return record;
    }
}
