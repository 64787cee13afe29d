using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>Describes one level's dwells as a mixture of exponentials, whose number is chosen by evidence.</summary>
internal sealed class DwellMixture : IAnalysisResult
{
    public const int CountLimit = 8;

    /// <summary>A larger mixture must lead by this many nats: odds under e to 1 are no evidence (Kass and Raftery, 1995).</summary>
    public const double LeastGain = 1;

    // At this rate a frame, 86% of the dwells that are seen last one frame, so the rate can hardly be told from any faster one.
    private const double FastestRate = 2;

    private readonly List<string> warnings = [];

    /// <param name="fit">The single exponential, which holds the dwells.</param>
    /// <param name="counts">The numbers of components that may be chosen.</param>
    /// <param name="cancellation">Stops the work.</param>
    public DwellMixture(DwellFit fit, IReadOnlyCollection<int> counts, CancellationToken cancellation)
    {
        Check(counts);
        Name = fit.Name;
        string subject = $"Level {fit.Level}{(fit.State is null ? "" : $" of state {fit.State}")}";

        // A mixture of m exponentials has 2m - 1 parameters.
        int[] possible = [.. counts.Where(count => count == 1 || (2 * count) - 1 <= fit.EventCount).Order()];
        if (possible.Length == 0)
        {
            warnings.Add($"{subject} has too few complete dwells for {counts.Min()} exponentials, so it is fitted with one. Add traces, with -Pool.");
        }

        ExponentialMixture[] mixtures = possible is [.., > 1 and var most] ? Fit(fit, possible[0], most, cancellation) : [];
        ExponentialMixture? chosen = mixtures.Length == 0 ? null : mixtures.Where(mixture => possible.Contains(mixture.Count))
            .Aggregate((best, next) => next.Evidence > best.Evidence + LeastGain ? next : best);
        if (chosen is not { Count: > 1 })
        {
            Rows = [new(fit) { Component = 1, ComponentCount = 1, Rate = fit.Rate, Lower = fit.Lower, Upper = fit.Upper, Weight = 1, WeightLower = 1, WeightUpper = 1 }];
            return;
        }

        Rows = [.. Enumerable.Range(0, chosen.Count).Select(component => Row(fit, chosen, component, chosen.Evidence - mixtures[0].Evidence))];
        if (mixtures[..(chosen.Count - 1)].MaxBy(mixture => mixture.Evidence) is { } smaller && chosen.Evidence <= smaller.Evidence + LeastGain)
        {
            warnings.Add($"{subject}: the dwells do not support {chosen.Count} exponentials, so their rates and weights mean little. "
                + $"Let the evidence choose, with -ComponentCount 1..{chosen.Count}.");
        }

        if (chosen.Rate(chosen.Count - 1).Value > FastestRate)
        {
            warnings.Add($"{subject}: the fastest exponential is too brief for the frames, so its rate and all weights are doubtful. It may be noise.");
        }
    }

    public string Name { get; }

    public DwellComponent[] Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    public static void Check(IReadOnlyCollection<int> counts) =>
        Setting.Require(counts.Count > 0 && counts.All(count => count is >= 1 and <= CountLimit), "ComponentCount", "1 to 8, or a range such as 1..4");

    /// <summary>The mixtures from one component up. Past the fewest asked for, they end where the evidence has begun to fall.</summary>
    private static ExponentialMixture[] Fit(DwellFit fit, int fewest, int most, CancellationToken cancellation)
    {
        List<ExponentialMixture> mixtures = [ExponentialMixture.Single(new(fit.Lengths, centre: Math.Log(fit.ExitProbability)), cancellation)];
        while (mixtures.Count < most && (mixtures.Count <= fewest || mixtures[^1].Evidence > mixtures[^2].Evidence))
        {
            mixtures.Add(mixtures[^1].Grown(cancellation));
        }

        return [.. mixtures];
    }

    private static DwellComponent Row(DwellFit fit, ExponentialMixture mixture, int component, double gain)
    {
        // Visits elsewhere that fall between frames hide about the same share of every component's exits. This factor also brings the unit.
        Bounded rate = mixture.Rate(component) * (fit.Rate / -Math.Log(1 - fit.ExitProbability));
        Bounded weight = mixture.Weight(component);
        return new(fit)
        {
            Component = component + 1,
            ComponentCount = mixture.Count,
            Rate = rate.Value,
            Lower = rate.Lower,
            Upper = rate.Upper,
            Weight = weight.Value,
            WeightLower = weight.Lower,
            WeightUpper = weight.Upper,
            EvidenceGain = gain,
        };
    }
}
