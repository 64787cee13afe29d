using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Analysis;

/// <summary>The traces that a run keeps for one condition's ensemble, and the fit of them.</summary>
internal sealed class ConditionSample(SchemeCondition origin, AnalysisSettings settings)
{
    private readonly EvenSample sample = new(settings.SampleFrames);
    private LevelRange? ofInput;

    /// <summary>The label and the variables that its traces came with.</summary>
    public SchemeCondition Origin => origin;

    /// <summary>What its ensemble is labelled.</summary>
    public string? Condition { get; set; } = origin.Name;

    public string Name => EnsembleFit.NameOf(Condition);

    public int TraceCount => sample.Traces.Length;

    /// <summary>A hash of all that the fit depends on, by which a resumed run knows it.</summary>
    public ulong Key => ResultCodec.Key(Traces) ^ (new FieldWriter(fields => fields
        .PutSettings("settings", settings.Ensemble).Put("levels", Asked?.Counts).Put("offered", sample.OfferedCount)).Hash() << 1);

    private TimeTrace[] Traces => Array.ConvertAll(sample.Traces, trace => ConditionLabels.With(trace, Condition));

    private LevelRange? Asked => LevelRange.AskedBy(settings.Filter) ?? ofInput;

    /// <param name="trace">One of the condition's traces.</param>
    /// <param name="levels">What an earlier stage was asked for, if anything.</param>
    public void Add(TimeTrace trace, LevelRange? levels)
    {
        sample.Add(trace);
        ofInput = LevelRange.Higher(ofInput, levels);
    }

    /// <exception cref="VbDcmmException">No ensemble can be fitted.</exception>
    public EnsembleFit Fit(Action<string> progress, Action<VbDcmmException>? leftOut, CancellationToken cancellation)
    {
        const int Limit = EnsembleSettings.LevelLimit;

        // The search stops where further levels gain nothing, so the whole range costs no more than a part.
        LevelRange levels = Asked ?? new(1, Limit);
        if (levels.Fewest > Limit)
        {
            throw new VbDcmmException("TooManyLevels", Name, $"It can have at most {Limit} levels.", "For more, give -Route TwoStage.");
        }

        TimeTrace[] traces = Traces;
        EnsembleSettings chosen = settings.Ensemble with { LevelCount = (levels with { Most = Math.Min(levels.Most, Limit) }).Counts };
        EnsembleFit fit = EnsembleAnalysis.Run(traces, chosen, settings.Threads, progress, leftOut, cancellation);
        return traces.Length == sample.OfferedCount ? fit : fit with { Warnings = new([SampleWarning(traces.Length), .. fit.Warnings]) };
    }

    private string SampleWarning(int count) =>
        $"The input is too large to hold, so this model was fitted to an even sample: {Whole(count)} of {Count(sample.OfferedCount, "trace")}. "
        + (settings.Route == AnalysisRoute.Both ? "The two stages took them all." : "The tables list only those; -Route Both lists all.");
}
