using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// Lists of dwells in which every sojourn shorter than a dead time is missed. It has no parameters of its own, and each group
/// starts at equilibrium, so a chain's first node is used only if it has none. Densities are per second.
/// </summary>
internal sealed class DwellInstrument : IInstrument
{
    private readonly PreparedDwells[] prepared;

    /// <param name="lists">Each with at least one group.</param>
    /// <param name="levelCount">If more than the lists show.</param>
    public DwellInstrument(IEnumerable<DwellList> lists, int levelCount = 0)
    {
        Lists = [.. lists.OrderBy(list => list.Name, StringComparer.Ordinal)
            .ThenBy(list => list.Variables.ToString(), StringComparer.Ordinal)
            .ThenBy(list => list.Durations.Sum())];
        LevelCount = Math.Max(levelCount, Lists.Max(list => list.LevelCount));
        prepared = Array.ConvertAll(Lists, list => new PreparedDwells(list, LevelCount));
        Recordings = Array.ConvertAll(
            Lists, list => new Recording(list.Name, list.Variables, list.WholeDwells.Sum(dwell => list.Durations[dwell])));

        // Where next to nothing is missed, the briefest dwells say more of the rates' range than the dead time does.
        double[] durations = [.. Lists.SelectMany(list => list.Durations)];
        Array.Sort(durations);
        Resolution = Math.Max(Lists.Min(list => list.DeadTime), durations[durations.Length / 20]);
    }

    /// <summary>In the order of <see cref="Recordings"/>.</summary>
    public DwellList[] Lists { get; }

    public IReadOnlyList<Recording> Recordings { get; }

    public int LevelCount { get; }

    public double Resolution { get; }

    public bool MayStartFreely => false;

    /// <summary>Of stays that end at this rate, one in twenty is seen.</summary>
    public double MostJumps => 3;

    public bool ResolvesSubStates => true;

    public IReadOnlyList<Parameter> Parameters => [];

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps) => new Likelihood(prepared, new(nodes, steps));

    private sealed class Likelihood(PreparedDwells[] lists, Gateways gateways) : ILikelihood
    {
        public void Evaluate(Pass pass, Workers workers)
        {
            int[][] sets = [.. Enumerable.Range(0, lists.Length).GroupBy(list => (pass.ChainOf[list], lists[list].List.DeadTime))
                .Select(set => set.ToArray())];
            (double[] Generator, double[] First)[] gradients = workers.Map(sets.Length, set =>
            {
                using MatrixPool pool = MatrixPool.Open();
                using var scratch = new Scratch();
                Chain chain = pass.Chains[pass.ChainOf[sets[set][0]]];
                var sweep = new DwellSweep(gateways, chain, Array.ConvertAll(sets[set], list => lists[list]), scratch);
                foreach (int list in sets[set])
                {
                    pass.LogLikelihood[list] = sweep.Add(lists[list]);
                }

                return sweep.Gradient();
            });
            for (int set = 0; set < sets.Length; set++)
            {
                ChainGradient slopes = pass.ChainGradients[pass.ChainOf[sets[set][0]]];
                for (int cell = 0; cell < slopes.Generator.Length; cell++)
                {
                    slopes.Generator[cell] += gradients[set].Generator[cell];
                }

                for (int node = 0; node < slopes.Time.Length; node++)
                {
                    slopes.Time[node] += gradients[set].Generator[node * (slopes.Time.Length + 1)];
                    slopes.First[node] += gradients[set].First[node];
                }
            }
        }
    }
}
