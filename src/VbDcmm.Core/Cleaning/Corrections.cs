using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>A correction factor that was given, or estimated from so many molecules.</summary>
internal sealed record Factor(double Value, double StandardError = 0, int MoleculeCount = 0);

/// <summary>The factors that turn two intensities into true FRET. One that is null is not applied.</summary>
internal sealed record Corrections(Factor? Leakage, Factor? DirectExcitation, Factor? Gamma)
{
    public static Corrections GivenIn(EditSettings settings) => new(Given(settings.Leakage), Given(settings.DirectExcitation), Given(settings.Gamma));

    /// <summary>This comes before the background is read, which would otherwise hold the same counts again.</summary>
    public TimeTrace RemoveDirectExcitation(TimeTrace trace)
    {
        if (DirectExcitation is not { } share)
        {
            return trace;
        }

        if (trace.DirectAcceptor is not { } direct)
        {
            return trace.Warn($"It has no directly excited acceptor, so it was not corrected for direct excitation.");
        }

        return Note(trace.Correct(t => trace.Donor![t], t => trace.Acceptor![t] - (share.Value * direct[t])), "direct excitation", share);
    }

    /// <summary>Gamma scales the donor, so that FRET is still acceptor / (donor + acceptor).</summary>
    public TimeTrace Balance(TimeTrace trace)
    {
        if (Leakage is null && Gamma is null)
        {
            return trace;
        }

        (double leakage, double gamma) = (Leakage?.Value ?? 0, Gamma?.Value ?? 1);
        TimeTrace result = trace.Correct(t => gamma * trace.Donor![t], t => trace.Acceptor![t] - (leakage * trace.Donor![t]));
        return Note(Note(result, "leakage", Leakage), "gamma", Gamma);
    }

    private static Factor? Given(double? value) => value is null ? null : new(value.Value);

    private static TimeTrace Note(TimeTrace trace, string name, Factor? factor) => factor switch
    {
        null => trace,
        { MoleculeCount: 0 } => trace.Note(EditStep.Corrected, name, factor.Value),
        _ => trace.Note(EditStep.CorrectedByEstimate, name, factor.Value, factor.StandardError, factor.MoleculeCount),
    };
}
