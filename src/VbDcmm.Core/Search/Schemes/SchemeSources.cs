using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>What can stand for a scheme.</summary>
internal static class SchemeSources
{
    /// <summary>A fit gives its scheme, with the fitted values as the guess.</summary>
    public static KineticScheme Of(object source) => source switch
    {
        KineticScheme scheme => scheme,
        SchemeFit fit => fit.Fitted(),
        EnsembleFit ensemble => Of(ensemble),
        _ => throw new VbDcmmException(
            "WrongInput",
            source as string ?? source.GetType().Name,
            "It is neither a scheme, nor a fit of a scheme or an ensemble.",
            "Make one with New-KineticScheme."),
    };

    /// <summary>
    /// Node S2L1 is state 2 on level 1. Its transitions are k2_1_2 and so on. Switches are g1_2, tied across the levels, or g1_2_L1
    /// where they depend on the level. A scheme must hang together, so states that never switch get switches with no guess.
    /// </summary>
    private static KineticScheme Of(EnsembleFit ensemble)
    {
        if (ensemble.LevelCount < 2)
        {
            throw new VbDcmmException("InvalidScheme", ensemble.Name, "It has one level, so it has no rates.", "Write the steps by hand.");
        }

        static string Node(int state, int level) => Invariant($"S{state}L{level}");
        IReadOnlyList<KineticRate> rates = EnsembleRates.Of(ensemble).Rows;
        int[] states = [.. Enumerable.Range(1, ensemble.StateCount)], levels = [.. Enumerable.Range(1, ensemble.LevelCount)];
        List<string> steps = [];
        Dictionary<string, double> guess = [];
        void Add(string from, string to, string parameter, Func<KineticRate, bool> isItsRow)
        {
            steps.Add($"{from} > {to} : {parameter}");
            if (rates.FirstOrDefault(isItsRow) is { Rate: > 0 and < double.PositiveInfinity } row)
            {
                guess[parameter] = row.Rate;
            }
        }

        foreach (int state in states)
        {
            foreach ((int from, int to) in PairsOf(levels.Length))
            {
                Add(Node(state, from), Node(state, to), Invariant($"k{state}_{from}_{to}"),
                    row => (row.State, row.From, row.To) == (state, from, to));
            }
        }

        foreach ((int from, int to) in PairsOf(states.Length))
        {
            foreach (int level in levels)
            {
                int? own = ensemble.Switching == SwitchingModel.ByLevel ? level : null;
                string parameter = own is null ? Invariant($"g{from}_{to}") : Invariant($"g{from}_{to}_L{level}");
                Add(Node(from, level), Node(to, level), parameter,
                    row => (row.Kind, row.Level, row.From, row.To) == (RateKind.Switch, own, from, to));
            }
        }

        return new SchemeDraft(steps)
        {
            Levels = new(states.SelectMany(state => levels.Select(level => KeyValuePair.Create(Node(state, level), (double)level)))),
            Guess = new(guess),
            Name = ensemble.Name,
        }.Build();
    }

    private static IEnumerable<(int From, int To)> PairsOf(int count) =>
        StateKinetics.Pairs(count).Select(pair => (pair.From + 1, pair.To + 1));
}
