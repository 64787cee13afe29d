using System.Globalization;

namespace VbDcmm.Traces;

/// <summary>A short read-only list, such as a trace's levels. As text it gives every entry, so a CSV cell loses nothing.</summary>
/// <typeparam name="T">The kind of entry.</typeparam>
public sealed class ValueList<T> : ReadOnlyList<T>
{
    private readonly T[] values;
    private readonly string? noun;

    /// <param name="values">Kept, not copied.</param>
    /// <param name="noun">For a list that may be long: its text is then the count and this plural noun.</param>
    internal ValueList(T[] values, string? noun = null)
    {
        this.values = values;
        this.noun = noun;
    }

    /// <inheritdoc/>
    public override int Count => values.Length;

    internal static ValueList<T> Empty { get; } = new([]);

    internal ReadOnlySpan<T> Span => values;

    /// <inheritdoc/>
    public override T this[int index] => values[index];

    /// <inheritdoc/>
    public override string ToString() => noun is null
        ? string.Join(typeof(T).IsPrimitive ? " " : "; ", values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)))
        : FormattableString.Invariant($"{Count} {noun}");
}
