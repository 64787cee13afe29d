using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

/// <summary>What kind of disorder an ensemble shows.</summary>
public enum DisorderVerdict
{
    /// <summary>One set of rates explains every molecule.</summary>
    NoDisorder,

    /// <summary>Molecules differ, and none switches.</summary>
    Static,

    /// <summary>Molecules switch between states.</summary>
    Dynamic,

    /// <summary>The states change faster than the transitions that they govern, so they may describe the noise.</summary>
    Flicker,
}

/// <summary>One model of the noise, levels and hidden states of all the traces of one condition.</summary>
public sealed record EnsembleFit : IAnalysisResult
{
    internal EnsembleFit(EnsembleKinetics kinetics, DcmmFit[] fits)
    {
        Kinetics = kinetics;
        Fits = new(fits, "fits");
    }

    /// <summary>"Ensemble", followed by the condition if there is one.</summary>
    public string Name => NameOf(Condition);

    /// <summary>The traces' condition.</summary>
    public string? Condition => Fits[0].Condition;

    /// <summary>The kind of disorder.</summary>
    public DisorderVerdict Verdict { get; internal init; }

    /// <summary>The verdict as a sentence.</summary>
    public string Summary { get; internal init; } = "";

    /// <summary>The traces that were fitted.</summary>
    public int TraceCount => Fits.Count;

    /// <summary>Seconds per frame; null if unknown, and then rates are per frame.</summary>
    public double? FrameTime => Fits.Select(fit => fit.Filtered.Trace.FrameTime).Order().ElementAt(Fits.Count / 2);

    /// <summary>The number of states, numbered from the slowest.</summary>
    public int StateCount => Occupancy.Count;

    /// <summary>The number of levels.</summary>
    public int LevelCount => Levels.Count;

    /// <summary>Each level's mean signal over molecules, rising.</summary>
    public ValueList<double> Levels { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each level's noise in a typical molecule, as a standard deviation.</summary>
    public ValueList<double> Widths { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The standard deviation of each level's mean from molecule to molecule.</summary>
    public ValueList<double> LevelSpread { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The share of all frames in each state.</summary>
    public ValueList<double> Occupancy { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For each state, the standard deviation of ln(rate) from molecule to molecule: 0.2 is about 20%. Zero where rates are shared.</summary>
    public ValueList<double> RateSpread { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Changes of state on all the decoded paths.</summary>
    public int SwitchCount => Fits.Sum(fit => fit.SwitchCount);

    /// <summary>The log evidence of the chosen model, in nats.</summary>
    public double Evidence { get; internal init; }

    /// <summary>The best evidence for two or more states minus that for one, with its sign; null unless both could be chosen.</summary>
    public double? EvidenceGain { get; internal init; }

    /// <summary>Whether frames are instants or means.</summary>
    public Exposure Exposure { get; internal init; }

    /// <summary>How switches depend on the level. Shared, with one state.</summary>
    public SwitchingModel Switching { get; internal init; }

    /// <summary>Whether molecules share their rates.</summary>
    public RateModel RateModel { get; internal init; }

    /// <summary>Why the chosen model's fit stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>Each model that was tried, with its evidence.</summary>
    public ValueList<EnsembleModel> Models { get; internal init; } = ValueList<EnsembleModel>.Empty;

    /// <summary>A fit for each trace, in input order, with the ensemble's numbers for states and levels.</summary>
    public ValueList<DcmmFit> Fits { get; internal init; }

    /// <summary>What is doubtful about this fit.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    internal EnsembleSettings Settings { get; init; } = new();

    internal EnsembleKinetics Kinetics { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Name} (K = {StateCount})");

    internal static string NameOf(string? condition) => condition is null ? "Ensemble" : $"Ensemble {condition}";
}
