using VbDcmm.Results;

namespace VbDcmm.Search.Conditions;

/// <summary>
/// Pairs the states of two fits so that their transition rates differ least, once what the condition does to all states alike is
/// taken out. A rate that is hardly known counts for less.
/// </summary>
/// <param name="Order">For each of the reference's states, the other fit's own.</param>
/// <param name="IsClear">Whether every other pairing is clearly worse.</param>
internal sealed record StateMatch(int[] Order, bool IsClear)
{
    /// <summary>The next best pairing must leave this many times the squared differences in ln(rate).</summary>
    public const double ClearFactor = 2;

    public static StateMatch Of(KineticTable reference, KineticTable other, int stateCount)
    {
        Quantity[][] wanted = Transitions(reference, stateCount), own = Transitions(other, stateCount);
        double[] shifts = [.. wanted[0].Select((_, step) => own.Average(state => Log(state[step])) - wanted.Average(state => Log(state[step])))];
        double Cost(Quantity[] a, Quantity[] b) => Enumerable.Range(0, shifts.Length).Sum(step =>
            Math.Pow(Log(b[step]) - Log(a[step]) - shifts[step], 2) / (1 + Math.Pow(a[step].Error, 2) + Math.Pow(b[step].Error, 2)));
        double[][] costs = Array.ConvertAll(wanted, a => Array.ConvertAll(own, b => Cost(a, b)));
        (int[] Order, double Cost)[] best =
        [
            .. Permutations([.. Enumerable.Range(0, stateCount)])
                .Select(order => (Order: order, Cost: order.Select((state, place) => costs[place][state]).Sum()))
                .OrderBy(pairing => pairing.Cost)
                .Take(2),
        ];
        return new(best[0].Order, IsClear: best.Length == 1 || best[1].Cost > ClearFactor * best[0].Cost);
    }

    private static double Log(Quantity rate) => Math.Log(rate.Estimate.Value);

    private static Quantity[][] Transitions(KineticTable table, int stateCount) =>
    [
        .. Enumerable.Range(0, stateCount).Select(state => table.Quantities
            .Where(quantity => quantity.Key.Kind == QuantityKind.Transition && quantity.Key.State == state)
            .OrderBy(quantity => (quantity.Key.Level, quantity.Key.To))
            .ToArray()),
    ];

    private static IEnumerable<int[]> Permutations(int[] items) => items.Length <= 1
        ? [items]
        : items.SelectMany(first => Permutations(Array.FindAll(items, item => item != first)), (first, rest) => (int[])[first, .. rest]);
}
