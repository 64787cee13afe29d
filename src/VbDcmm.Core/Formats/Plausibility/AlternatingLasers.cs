using VbDcmm.Traces;

namespace VbDcmm.Formats.Plausibility;

/// <summary>Parts the rows of a recording in which the donor's and the acceptor's lasers take turns.</summary>
internal static class AlternatingLasers
{
    /// <summary>No noise or kinetics makes neighbouring frames differ more than those two apart. This factor in mean square is far beyond chance.</summary>
    public const double LeastContrast = 3;

    private const double LeastSteadiness = 4;
    private const int FewestFrames = 2 * SeriesTraits.FewestFrames;

    /// <summary>The lasers are the same for a whole file, so its molecules are judged together.</summary>
    public static List<TimeTrace> Part(List<TimeTrace> traces, Excitation excitation)
    {
        static bool MayAlternate(TimeTrace trace) => trace is { Donor: not null, Acceptor: not null, DirectAcceptor: null };
        TimeTrace[] pairs = [.. traces.Where(MayAlternate)];
        if (excitation == Excitation.Continuous || (excitation == Excitation.Auto && !Alternate(pairs)))
        {
            return traces;
        }

        // A dead molecule does not show which rows are whose, but the others of its movie do.
        double usualLead = pairs.Sum(EvenLead);
        return [.. traces.Select(trace => !MayAlternate(trace) ? trace
            : Part(trace, first: (Alternate([trace]) ? EvenLead(trace) : usualLead) >= 0 ? 0 : 1, announce: excitation == Excitation.Auto))];
    }

    private static bool Alternate(TimeTrace[] traces)
    {
        TimeTrace[] judged = [.. traces.Where(trace => trace.FrameCount >= FewestFrames)];
        double Steps(int lag) => judged.Sum(trace => trace.FrameCount * SeriesTraits.MeanSquareStep(trace.Donor!.Span, lag));
        return Steps(lag: 1) > LeastContrast * Steps(lag: 2) && judged.Max(Steadiness) > LeastSteadiness;
    }

    private static IEnumerable<double> EvenLeads(TimeTrace trace) =>
        Enumerable.Range(0, trace.FrameCount / 2).Select(t => trace.Donor![2 * t] - trace.Donor[(2 * t) + 1]).Where(double.IsFinite);

    /// <summary>How much brighter the donor is in the even rows.</summary>
    private static double EvenLead(TimeTrace trace) => EvenLeads(trace).Sum();

    /// <summary>The lead in standard errors. A single spike, however high, gives 1.</summary>
    private static double Steadiness(TimeTrace trace) => Math.Abs(EvenLead(trace)) / Math.Sqrt(EvenLeads(trace).Sum(lead => lead * lead));

    private static TimeTrace Part(TimeTrace trace, int first, bool announce)
    {
        int frames = (trace.FrameCount + 1 - first) / 2;
        FrameSeries? Every(FrameSeries? series, int from) => series is null ? null
            : new([.. Enumerable.Range(0, frames).Select(t => from + (2 * t) < series.Count ? series[from + (2 * t)] : double.NaN)]);
        const string Note = "Its donor is dark in every other row, so the lasers were taken to alternate, and a frame is two rows. "
            + "If they do not, give -Excitation Continuous; if they do, -Excitation Alternating.";
        return trace with
        {
            Signal = Every(trace.Signal, first)!,
            Donor = Every(trace.Donor, first),
            Acceptor = Every(trace.Acceptor, first),
            DirectAcceptor = Every(trace.Acceptor, 1 - first),
            Idealized = Every(trace.Idealized, first),
            FrameTime = 2 * trace.FrameTime,
            FirstFrame = trace.FirstFrame / 2,
            RecordedFrames = (trace.RecordedFrames + 1 - first) / 2,
            Warnings = announce ? new([.. trace.Warnings, Note]) : trace.Warnings,
        };
    }
}
