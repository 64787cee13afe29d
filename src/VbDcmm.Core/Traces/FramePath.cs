namespace VbDcmm.Traces;

/// <summary>The level or state of each frame, counted from 1; 0 where the frame is missing.</summary>
public sealed class FramePath : ReadOnlyList<int>
{
    private readonly byte[] values;

    /// <param name="values">Kept, not copied.</param>
    internal FramePath(byte[] values) => this.values = values;

    /// <inheritdoc/>
    public override int Count => values.Length;

    internal ReadOnlySpan<byte> Span => values;

    /// <inheritdoc/>
    public override int this[int index] => values[index];

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Count} frames, {CountChanges()} changes");

    /// <summary>Changes between neighbouring frames that are both present.</summary>
    internal int CountChanges()
    {
        int changes = 0;
        for (int t = 0; t < values.Length;)
        {
            int run = values.AsSpan(t).IndexOfAnyExcept(values[t]);
            if (run < 0)
            {
                break;
            }

            changes += values[t] != 0 && values[t + run] != 0 ? 1 : 0;
            t += run;
        }

        return changes;
    }
}
