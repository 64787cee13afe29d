using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>The most probable state of each dwell of a list: the one that it begins in, unless it is far too long for that.</summary>
/// <param name="List">The dwells.</param>
/// <param name="States">From 1. A dwell that was not fitted has the state of the last that was, or else of the first.</param>
/// <param name="Chances">The probability of that state.</param>
internal sealed record DwellPath(DwellList List, byte[] States, float[] Chances)
{
    // Of a state's dwells, one in 3,000 outlasts so many of its longest lifetimes.
    private const double MostLifetimes = 8;

    /// <param name="fit">Of any kinetics, with a <see cref="DwellInstrument"/>.</param>
    /// <param name="stateOfNode">From 0.</param>
    /// <param name="recording">The list's place in the instrument.</param>
    public static DwellPath Of(Fit fit, int[] stateOfNode, int recording)
    {
        var instrument = (DwellInstrument)fit.Model.Instrument;
        DwellList list = instrument.Lists[recording];
        Chain chain = fit.Posterior.Pass.Chains[fit.Posterior.Pass.ChainOf[recording]];
        var prepared = new PreparedDwells(list, instrument.LevelCount);
        var ofNodes = new float[list.DwellCount, chain.Size];
        using (MatrixPool.Open())
        using (var scratch = new Scratch())
        {
            var gateways = new Gateways(fit.Model.Kinetics.Nodes, fit.Model.StepsOfCondition[0]);
            new DwellSweep(gateways, chain, [prepared], scratch) { Chances = ofNodes }.Add(prepared);
        }

        (byte[] states, float[] chances) = (new byte[list.DwellCount], new float[list.DwellCount]);
        foreach (int dwell in list.Groups.SelectMany(group => Enumerable.Range(group.Start, group.Length)))
        {
            var ofStates = new float[stateOfNode.Max() + 1];
            for (int node = 0; node < stateOfNode.Length; node++)
            {
                ofStates[stateOfNode[node]] += ofNodes[dwell, node];
            }

            chances[dwell] = ofStates.Max();
            states[dwell] = (byte)(Array.IndexOf(ofStates, chances[dwell]) + 1);
        }

        for (int dwell = 0, source = list.Groups[0].Start; dwell < states.Length; dwell++)
        {
            source = states[dwell] > 0 ? dwell : source;
            (states[dwell], chances[dwell]) = (states[source], chances[source]);
        }

        var path = new DwellPath(list, states, chances);
        path.MoveLongDwells(chain, fit.Model.Kinetics.Nodes, stateOfNode);
        return path;
    }

    /// <summary>A dwell that is not usable is a gap, as is the time before each segment.</summary>
    public IEnumerable<Sojourn> Sojourns()
    {
        double clock = 0;
        foreach (DwellSegment segment in List.Segments)
        {
            yield return new(0, 0, Math.Max(0, segment.Time - clock));
            clock = segment.Time;
            for (int dwell = segment.Start; dwell < segment.Start + segment.Length; clock += List.Durations[dwell++])
            {
                yield return List.IsUsable(dwell) ? new((byte)List.Levels[dwell], States[dwell], List.Durations[dwell]) : new(0, 0, List.Durations[dwell]);
            }
        }
    }

    /// <summary>For each frame of the trace that the list was made from, a value of the dwell that it lies in.</summary>
    public T[] ByFrame<T>(TimeTrace trace, Func<int, T> ofDwell, T missing)
    {
        var values = new T[trace.FrameCount];
        Array.Fill(values, missing);
        int FrameAt(double time) => (int)Math.Clamp(Math.Round(time / trace.FrameTime!.Value) - trace.FirstFrame, 0, values.Length);
        foreach (DwellSegment segment in List.Segments)
        {
            double clock = segment.Time;
            for (int dwell = segment.Start; dwell < segment.Start + segment.Length; clock += List.Durations[dwell++])
            {
                values.AsSpan(FrameAt(clock)..FrameAt(clock + List.Durations[dwell])).Fill(ofDwell(dwell));
            }
        }

        return values;
    }

    /// <summary>A long silence begins in the mode before it, but is spent in the state that gives most dwells of that length.</summary>
    private void MoveLongDwells(Chain chain, IReadOnlyList<Node> nodes, int[] stateOfNode)
    {
        int[] all = [.. Enumerable.Range(0, chain.Size)];
        double Rate(int from, int to) => chain.Generator[(from * chain.Size) + to];
        double SeenRate(int from, int to) => Rate(from, to) * (nodes[from].Level == nodes[to].Level ? 1 : Math.Exp(Rate(to, to) * List.DeadTime));
        double[] exits = Array.ConvertAll(all, from => all.Where(to => to != from).Sum(to => SeenRate(from, to)));
        ILookup<int, int> onLevel = all.ToLookup(node => nodes[node].Level + 1);
        for (int dwell = 0; dwell < States.Length; dwell++)
        {
            (IEnumerable<int> own, double time, int state) = (onLevel[List.Levels[dwell]], List.Durations[dwell], States[dwell] - 1);
            if (own.All(node => stateOfNode[node] != state || exits[node] * time > MostLifetimes))
            {
                double LogDensity(int node) => Math.Log(chain.First[node] * exits[node] * exits[node]) - (exits[node] * time);
                int best = own.MaxBy(LogDensity);
                double Weight(int node) => Math.Exp(LogDensity(node) - LogDensity(best));
                States[dwell] = (byte)(stateOfNode[best] + 1);
                Chances[dwell] = (float)(own.Where(node => stateOfNode[node] == stateOfNode[best]).Sum(Weight) / own.Sum(Weight));
            }
        }
    }
}
