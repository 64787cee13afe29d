using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>
/// Measured dwells are never quite exponential, and molecules never quite alike, so a search also finds states that only shape the
/// dwells or the scatter. These sub-states belong in the model, but not in the answer.
/// </summary>
internal static class LastingStates
{
    /// <summary>A state lasts at least this many typical dwells.</summary>
    public const double LeastDwells = 3;

    /// <summary>And for long enough to be recognised: a mean visit holds this many nats against the state that it most often leads to.</summary>
    public const double LeastEvidence = 3;

    /// <summary>
    /// The most that ln(rate) may scatter between the molecules of one state. Wider scatter would swallow a state that rests. So two
    /// kinds of molecule that lie within twice this of each other, and seldom switch, are one state.
    /// </summary>
    public const double MostScatter = 0.4;

    /// <summary>A visit to a mode of gating holds five openings that can be seen. A long shut time, or a burst, belongs to the mode around it.</summary>
    public const double LeastJumps = 10;

    // A rest is a mode's own if that mode follows it this often.
    private const double OwnShare = 0.9;

    private const int MostDoublings = 60;

    /// <summary>For each of a fit's states, the lasting state that it belongs to, from 0.</summary>
    /// <param name="fit">Of hidden states.</param>
    /// <param name="fewest">No more are joined once so few are left.</param>
    public static int[] Of(Fit fit, int fewest = 1)
    {
        var chain = NodeShares.Of(fit.ChainAt(VariableSet.Empty), fit.Model);
        double? duration = fit.Model.KineticsScatter ? fit.Model.Instrument.Recordings.Average(recording => recording.Duration) : null;
        double leastJumps = fit.Model.Instrument.ResolvesSubStates ? LeastJumps : 0;
        return Of(chain, fit.Model.Kinetics.Nodes, fit.Model.Instrument.Resolution, duration, fewest, leastJumps);
    }

    /// <summary>Joins states two at a time, until all last.</summary>
    /// <param name="chain">A typical molecule's.</param>
    /// <param name="nodes">Its nodes.</param>
    /// <param name="resolution">The instrument's.</param>
    /// <param name="duration">Of a recording, if the molecules' rates scatter; otherwise null.</param>
    /// <param name="fewest">No more are joined once so few are left.</param>
    /// <param name="leastJumps">That a mean visit to a state must hold.</param>
    public static int[] Of(NodeShares chain, IReadOnlyList<Node> nodes, double resolution, double? duration, int fewest, double leastJumps = 0)
    {
        List<Lump> states = [.. Enumerable.Range(0, nodes.Count).GroupBy(node => nodes[node].State).Select(own => new Lump(chain, nodes, [.. own], [.. own]))];
        double leastLifetime = states.Count > fewest ? LeastDwells * TypicalDwell(chain, nodes, resolution) : 0;
        while (states.Count > fewest && (Briefest(states, leastLifetime, leastJumps, resolution) ?? Closest(states, duration)) is (Lump state, Lump other))
        {
            states[states.IndexOf(other)] = other.With(state, pools: leastJumps > 0);
            states.Remove(state);
        }

        int GroupOf(int node) => states.FindIndex(state => state.Members.Contains(node));
        return [.. Enumerable.Range(0, nodes.Count).DistinctBy(node => nodes[node].State).Select(GroupOf)];
    }

    public static double TypicalDwell(Fit fit) =>
        TypicalDwell(NodeShares.Of(fit.ChainAt(VariableSet.Empty), fit.Model), fit.Model.Kinetics.Nodes, fit.Model.Instrument.Resolution);

    /// <summary>The median of all the dwells that outlast the resolution, on any level and in any state.</summary>
    public static double TypicalDwell(NodeShares chain, IReadOnlyList<Node> nodes, double resolution)
    {
        // A dwell begins with each jump between levels, and ends in one more node that is never left.
        int n = chain.Size;
        double Jumps(int from, int to) => nodes[from].Level == nodes[to].Level ? 0 : chain.Rate(from, to);
        double Rate(int from, int to) =>
            from == n || from == to ? 0 : to == n ? Enumerable.Range(0, n).Sum(end => Jumps(from, end)) : chain.Rate(from, to) - Jumps(from, to);
        var starts = Vector<double>.Build.Dense(n + 1, to => to == n ? 0 : Enumerable.Range(0, n).Sum(from => chain.Shares[from] * Jumps(from, to)));
        Matrix<double> step = JumpChain.Exponential(Matrix<double>.Build.Dense(n + 1, n + 1, (from, to) => Rate(from, to) * resolution));
        double Survivors() => (starts * step).SubVector(0, n).Sum();

        (double time, double survivors) = (resolution, Survivors());
        double half = survivors / 2;
        for (int doubling = 0; doubling < MostDoublings; doubling++, time *= 2)
        {
            step *= step;
            double later = Survivors();
            if (later <= half)
            {
                return time * (1 + (later > 0 ? Math.Log(survivors / half) / Math.Log(survivors / later) : 0));
            }

            survivors = later;
        }

        return time;
    }

    /// <summary>The briefest state that does not last, and the one that it most often leads to; null if all last.</summary>
    private static (Lump, Lump)? Briefest(List<Lump> states, double leastLifetime, double leastJumps, double resolution) => (
        from state in states
        let others = states.Where(other => other != state)
        let lifetime = 1 / others.Sum(state.RateTo)
        let next = others.MaxBy(state.RateTo)!
        let isNoMode = lifetime * state.SeenJumpRate(resolution) < leastJumps && !IsSilence(state, states)
        where lifetime < leastLifetime || lifetime * state.EvidenceAgainst(next) < LeastEvidence || isNoMode
        orderby lifetime
        select ((Lump, Lump)?)(state, next)).FirstOrDefault();

    /// <summary>A rest that outlasts every mode, and that several modes follow, belongs to none of them.</summary>
    private static bool IsSilence(Lump rest, List<Lump> states)
    {
        double ExitRate(Lump state) => states.Where(other => other != state).Sum(state.RateTo);
        return states.TrueForAll(other => other == rest || (ExitRate(other) > ExitRate(rest) && rest.RateTo(other) < OwnShare * ExitRate(rest)));
    }

    /// <summary>The closest two states that only share out the scatter of the molecules; null if there are none.</summary>
    private static (Lump, Lump)? Closest(List<Lump> states, double? duration) => (
        from pair in StateKinetics.Pairs(states.Count)
        let state = states[pair.From]
        let other = states[pair.To]
        where state.DistanceFrom(other) < 2 * MostScatter && duration * Math.Max(state.RateTo(other), other.RateTo(state)) < 1
        orderby state.DistanceFrom(other)
        select ((Lump, Lump)?)(state, other)).FirstOrDefault();

    /// <summary>Some nodes of a chain, taken as one state. Its transition rates are those of its core, since pooled ones would count the flicker.</summary>
    private sealed class Lump(NodeShares chain, IReadOnlyList<Node> nodes, int[] members, int[] core)
    {
        public int[] Members => members;

        private IEnumerable<(int From, int To)> Transitions => StateKinetics.Pairs(nodes.Max(node => node.Level) + 1);

        public int[] Core => core;

        /// <summary>Of the jumps between two stays that both outlast the resolution.</summary>
        public double SeenJumpRate(double resolution) => (
            from start in members
            from end in members
            where nodes[start].Level != nodes[end].Level
            select chain.Shares[start] * chain.Rate(start, end) * Math.Exp(resolution * (chain.Rate(start, start) + chain.Rate(end, end)))).Sum()
            / chain.ShareOf(members);

        /// <summary>A mode of gating pools its rates, since its bursts tell it from another, and not its long shut times.</summary>
        public Lump With(Lump other, bool pools) =>
            new(chain, nodes, [.. members, .. other.Members], pools ? [.. members, .. other.Members] : new[] { core, other.Core }.MaxBy(chain.ShareOf)!);

        public double RateTo(Lump other) => chain.Rate(members, other.Members);

        /// <summary>The largest difference in ln(rate).</summary>
        public double DistanceFrom(Lump other) => Transitions.Max(step => Math.Abs(Math.Log(Rate(step) / other.Rate(step))));

        /// <summary>The nats that a unit of time in this state is expected to give against another: their Kullback-Leibler rate.</summary>
        public double EvidenceAgainst(Lump other) => Transitions.Sum(step =>
        {
            (double own, double others) = (Rate(step), other.Rate(step));
            return chain.ShareOf(On(step.From)) / chain.ShareOf(core) * ((own * Math.Log(own / others)) - own + others);
        });

        private int[] On(int level) => Array.FindAll(core, node => nodes[node].Level == level);

        private double Rate((int From, int To) step) => chain.Rate(On(step.From), On(step.To));
    }
}
