using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures;

/// <summary>What a user may set about a figure's content.</summary>
/// <param name="SignalName">The title of the signal's axis, in place of the usual one.</param>
/// <param name="Times">The stretch of time to draw; null for all.</param>
/// <param name="Simulations">How often each trace is simulated again.</param>
/// <param name="Seed">The seed of those simulations.</param>
internal sealed record FigureOptions(string? SignalName, (double From, double To)? Times, int Simulations, int Seed)
{
    public Look Look { get; init; } = Look.Plain;

    /// <summary>The levels before and after the transitions from which time is counted; null to count it from a trace's start.</summary>
    public (int From, int To)? AlignOn { get; init; }
}
