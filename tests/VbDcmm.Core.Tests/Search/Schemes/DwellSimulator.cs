using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.Schemes;

/// <summary>Draws the sojourns of a chain on its levels, for a <see cref="DwellRule"/> to make a list of.</summary>
/// <param name="generator">Per second, in row order.</param>
/// <param name="levels">Each node's level, from 1.</param>
internal sealed class DwellSimulator(double[] generator, IReadOnlyList<int> levels)
{
    private readonly double[] first = JumpChain.Cumulate(Equilibrium.Of(generator, levels.Count));
    private readonly double[][] exits =
        [.. generator.Chunk(levels.Count).Select((row, from) => JumpChain.Cumulate(row.Select((rate, to) => to == from ? 0 : rate)))];

    public static DwellSimulator Of(KineticScheme scheme, VariableSet variables) =>
        new(scheme.Generator(variables, scheme.RequireValues("A simulation")), scheme.NodeLevels);

    /// <summary>A record that starts at equilibrium, and ends with the first of its two limits.</summary>
    /// <param name="random">The random numbers.</param>
    /// <param name="intervals">The most sojourns.</param>
    /// <param name="duration">The most seconds.</param>
    public List<Interval> Draw(SeededRandom random, int intervals, double duration = double.PositiveInfinity)
    {
        List<Interval> record = [];
        double start = 0, now = 0;
        for (int node = JumpChain.Pick(first, random), next; record.Count < intervals && now < duration; node = next)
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
