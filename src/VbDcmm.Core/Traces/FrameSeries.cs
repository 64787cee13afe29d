namespace VbDcmm.Traces;

/// <summary>One number for each frame; NaN where the frame is missing.</summary>
public sealed class FrameSeries : ReadOnlyList<double>
{
    private readonly double[] values;

    /// <param name="values">Kept, not copied.</param>
    internal FrameSeries(double[] values) => this.values = values;

    /// <inheritdoc/>
    public override int Count => values.Length;

    internal ReadOnlySpan<double> Span => values;

    /// <inheritdoc/>
    public override double this[int index] => values[index];

    /// <inheritdoc/>
    public override string ToString()
    {
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        foreach (double value in values)
        {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        return least <= most
            ? FormattableString.Invariant($"{Count} frames, {least:G5} to {most:G5}")
            : FormattableString.Invariant($"{Count} frames, no values");
    }
}
