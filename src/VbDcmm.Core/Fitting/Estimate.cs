using System.Collections.Immutable;

namespace VbDcmm.Fitting;

/// <summary>How one parameter differs between molecules.</summary>
/// <param name="Spread">The standard deviation between molecules.</param>
/// <param name="Offsets">Each recording's value minus the shared one.</param>
/// <param name="KeptInformation">The share of a known path's information about it that the hidden path leaves.</param>
/// <param name="IsSettled">Whether later fits keep that share. Its measurement is noisy, and would move their evidences apart.</param>
internal sealed record Scatter(double Spread, double[] Offsets, double KeptInformation = 1, bool IsSettled = false);

/// <summary>Values by name, so that one model can start from another's fit. What a model does not find here starts at its default.</summary>
internal sealed record Estimate(
    ImmutableDictionary<string, double> Values,
    ImmutableDictionary<string, Scatter> Scatters,
    ImmutableDictionary<string, double[]> Coefficients)
{
    public static Estimate Empty { get; } = new(
        ImmutableDictionary<string, double>.Empty, ImmutableDictionary<string, Scatter>.Empty, ImmutableDictionary<string, double[]>.Empty);

    public double this[string name] => Values[name];

    /// <summary>Sets a shared value, and forgets how it differed between molecules.</summary>
    public Estimate With(string name, double value) => this with { Values = Values.SetItem(name, value), Scatters = Scatters.Remove(name) };

    public Estimate Without(string name) => this with { Values = Values.Remove(name), Scatters = Scatters.Remove(name) };

    /// <summary>Takes over all that another estimate knows of one parameter, under a new name.</summary>
    public Estimate With(string name, Estimate source, string sourceName, double shift = 0) => this with
    {
        Values = Values.SetItem(name, source[sourceName] + shift),
        Scatters = source.Scatters.TryGetValue(sourceName, out Scatter? scatter) ? Scatters.SetItem(name, scatter) : Scatters.Remove(name),
    };
}
