using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Search.Conditions;

/// <summary>Gives an ensemble's states other numbers, so that every table and figure of it shows them as the reference does.</summary>
/// <param name="order">For each new number, the old one; both from 0.</param>
internal sealed class Renumbering(int[] order)
{
    public EnsembleFit Apply(EnsembleFit fit)
    {
        if (order.SequenceEqual(order.Order()))
        {
            return fit;
        }

        string numbers = string.Join(", ", order.Select(state => state + 1));
        return fit with
        {
            Kinetics = Apply(fit.Kinetics),
            Fits = new([.. fit.Fits.Select(Apply)], "fits"),
            Occupancy = Reordered(fit.Occupancy),
            RateSpread = Reordered(fit.RateSpread),
            SlowState = fit.SavedSummary is null ? new([.. fit.SlowState.Select(state => New(state - 1) + 1)]) : Reordered(fit.SlowState),
            SavedSummary = fit.SavedSummary is null
                ? null : $"{fit.Summary} To match another condition, its states {numbers} were then numbered from 1 in that order.",
        };
    }

    private DcmmFit Apply(DcmmFit member)
    {
        byte[] numbers = [0, .. order.Select((_, old) => (byte)(New(old) + 1))];
        return member with
        {
            Prior = member.Prior.Reordered(order),
            Posterior = member.Posterior.Reordered(order),
            StatePath = new(Array.ConvertAll(member.StatePath.Span.ToArray(), state => numbers[state])),
            Occupancy = Reordered(member.Occupancy),
            Kinetics = member.Kinetics is { } table ? Apply(table) : null,
        };
    }

    private KineticTable Apply(KineticTable table) => new(
    [
        .. table.Quantities.Select(quantity => quantity with { Key = Apply(quantity.Key) })
            .OrderBy(quantity => (quantity.Key.Kind, quantity.Key.State, quantity.Key.Level, quantity.Key.To)),
    ]);

    private QuantityKey Apply(QuantityKey key) => key with { State = New(key.State), To = key.Kind == QuantityKind.Switch ? New(key.To!.Value) : key.To };

    private int New(int old) => Array.IndexOf(order, old);

    private ValueList<T> Reordered<T>(ValueList<T> values) => new(Array.ConvertAll(order, state => values[state]));
}
