using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>Other numbers for the states of a fit.</summary>
/// <param name="Order">For each new number, the old one; both from 0.</param>
internal sealed record Renumbering(int[] Order)
{
    public int New(int old) => Array.IndexOf(Order, old);

    /// <summary>On a path, states count from 1, and 0 is a gap.</summary>
    public byte OnPath(byte old) => (byte)(New(old - 1) + 1);

    public byte[] Apply(ReadOnlySpan<byte> path) => Array.ConvertAll(path.ToArray(), OnPath);

    public ValueList<T> Apply<T>(ValueList<T> ofEachState) => new(Array.ConvertAll(Order, state => ofEachState[state]));

    public KineticTable Apply(KineticTable table) => new(
    [
        .. table.Quantities.Select(quantity => quantity with { Key = Apply(quantity.Key) })
            .OrderBy(quantity => (quantity.Key.Kind, quantity.Key.State, quantity.Key.Level, quantity.Key.To)),
    ]);

    private QuantityKey Apply(QuantityKey key) => key with { State = New(key.State), To = key.Kind == QuantityKind.Switch ? New(key.To!.Value) : key.To };
}
