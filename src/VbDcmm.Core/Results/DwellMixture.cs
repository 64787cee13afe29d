using MathNet.Numerics.Distributions;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>Describes one level's dwells as a mixture of exponentials, whose number is chosen by evidence.</summary>
internal sealed class DwellMixture : IAnalysisResult
{
    public const int CountLimit = 8;

    /// <summary>A larger mixture must lead by this many nats: odds under e to 1 are no evidence (Kass and Raftery, 1995).</summary>
    public const double LeastGain = 1;

    // At this rate a frame or dead time, 86% of the dwells that are seen end within one more, so it can hardly be told from any faster one.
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
        int whole = fit.DwellCount - fit.CensoredCount;
        int[] possible = [.. counts.Where(count => count == 1 || (2 * count) - 1 <= whole).Order()];
        if (possible.Length == 0)
        {
            warnings.Add($"{subject} has too few complete dwells for {counts.Min()} exponentials, so it is fitted with one. Add traces, with -Pool.");
        }

        ExponentialMixture[] mixtures = possible is [.., > 1 and var most] ? Fit(fit, possible[0], most, cancellation) : [];
        ExponentialMixture? chosen = mixtures.Length == 0 ? null : mixtures.Where(mixture => possible.Contains(mixture.Count))
            .Aggregate((best, next) => next.Evidence > best.Evidence + LeastGain ? next : best);
        if (chosen is not { Count: > 1 })
        {
            Rows = [Single(fit)];
            return;
        }

        Rows = [.. Enumerable.Range(0, chosen.Count).Select(component => Row(fit, chosen, component, chosen.Evidence - mixtures[0].Evidence))];
        if (mixtures[..(chosen.Count - 1)].MaxBy(mixture => mixture.Evidence) is { } smaller && chosen.Evidence <= smaller.Evidence + LeastGain)
        {
            warnings.Add($"{subject}: the dwells do not support {chosen.Count} exponentials, so their rates and weights mean little. "
                + $"Let the evidence choose, with -ComponentCount 1..{chosen.Count}.");
        }

        if (chosen.Rate(chosen.Count - 1).Value * Math.Max(1, (fit.DeadTime / fit.Step) ?? 1) > FastestRate)
        {
            warnings.Add($"{subject}: the fastest exponential is too brief for the resolution, so its rate and all areas are doubtful. It may be noise.");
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

    private static DwellComponent Single(DwellFit fit)
    {
        double perStep = -Math.Log(1 - fit.ExitProbability);
        Bounded rate = new(fit.Rate, fit.Lower, fit.Upper);
        if (fit.DeadTime is not null && !fit.IsUpperLimit)
        {
            double Limit(double chance) => Gamma.InvCDF(fit.EventCount, fit.EventCount, chance);
            rate = new Bounded(1, Limit(RateInterval.Tail), Limit(1 - RateInterval.Tail)) * (perStep / fit.Step);
        }

        return new(fit)
        {
            Component = 1,
            ComponentCount = 1,
            Rate = rate.Value,
            Lower = rate.Lower,
            Upper = rate.Upper,
            RatePerStep = perStep,
            Weight = 1,
            WeightLower = 1,
            WeightUpper = 1,
            Area = 1,
        };
    }

    /// <summary>The logarithm of a component's weight over its chance of being seen: of outlasting the dead time, or covering a frame.</summary>
    private static double LogArea(DwellFit fit, ExponentialMixture mixture, int component)
    {
        double rate = mixture.Rate(component).Value;
        double logSeen = fit.DeadTime is double deadTime ? -rate * deadTime / fit.Step : Math.Log(MixturePosterior.ExitChance(rate) / rate);
        return Math.Log(mixture.Weight(component).Value) - logSeen;
    }

    private static DwellComponent Row(DwellFit fit, ExponentialMixture mixture, int component, double gain)
    {
        // Visits elsewhere that fall between frames hide about the same share of every component's exits. This factor also brings the unit.
        Bounded rate = mixture.Rate(component) * (fit.DeadTime is null ? fit.Rate / -Math.Log(1 - fit.ExitProbability) : 1 / fit.Step);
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
            Area = 1 / Enumerable.Range(0, mixture.Count).Sum(other => Math.Exp(LogArea(fit, mixture, other) - LogArea(fit, mixture, component))),
            RatePerStep = mixture.Rate(component).Value,
            EvidenceGain = gain,
        };
    }
}
