namespace VbDcmm.Traces;

/// <summary>One value for each photon.</summary>
/// <typeparam name="T">The kind of value.</typeparam>
public sealed class PhotonSeries<T> : ReadOnlyList<T>
{
    private readonly ReadOnlyMemory<T> values;

    /// <param name="values">Kept, not copied.</param>
    internal PhotonSeries(ReadOnlyMemory<T> values) => this.values = values;

    /// <inheritdoc/>
    public override int Count => values.Length;

    internal ReadOnlySpan<T> Span => values.Span;

    internal ReadOnlyMemory<T> Memory => values;

    /// <inheritdoc/>
    public override T this[int index] => values.Span[index];

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Count} photons");
}
