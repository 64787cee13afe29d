using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>A kinetic scheme fitted to all the recordings of an experiment.</summary>
public sealed record SchemeFit : IAnalysisResult
{
    internal SchemeFit(KineticScheme scheme, SchemeEstimate estimate) => (Scheme, Estimate) = (scheme, estimate);

    /// <summary>The scheme's name.</summary>
    public string Name => Scheme.Name;

    /// <summary>The scheme as it was given. Pipe the fit to New-KineticScheme for one that has the fitted values as its guess.</summary>
    public KineticScheme Scheme { get; internal init; }

    /// <summary>Its place among the schemes that were fitted together, by evidence; 1 is the best.</summary>
    public int Rank { get; internal init; } = 1;

    /// <summary>The natural logarithm of the likelihood. For dwell lists, of densities per second.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>
    /// The logarithm of the evidence, in nats: the likelihood less the cost of the parameters. NaN if nothing was fitted.
    /// </summary>
    public double Evidence { get; internal init; }

    /// <summary>How many nats its evidence is behind that of the best scheme.</summary>
    public double EvidenceGap { get; internal init; }

    /// <summary>Whether the data cannot tell it from the best scheme, or, if it is the best, from the next.</summary>
    public bool Tied { get; internal init; }

    /// <summary>The schemes that the data cannot tell it from.</summary>
    public ValueList<string> TiesWith { get; internal init; } = ValueList<string>.Empty;

    /// <summary>Whether it passes the checks of Test-VbDcmmModel. Null if the data are too few for any.</summary>
    public bool? Adequate => Checks.Count == 0 ? null : Checks.All(check => check.Passed);

    /// <summary>The mean signal of each level. For dwell lists, the levels' numbers.</summary>
    public ValueList<double> Levels { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For photons of three colours: on each level, the second acceptor's share of the photons of both acceptors.</summary>
    public ValueList<double> SecondAcceptorShares { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For photons: each level's brightness over that of the brightest. Empty unless they were found to differ.</summary>
    public ValueList<double> Brightness { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each level's noise, as a standard deviation. Empty unless traces were fitted.</summary>
    public ValueList<double> Widths { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each parameter with its interval.</summary>
    public ValueList<SchemeParameter> Parameters => new([.. Scheme.Parameters.Select(ParameterAt)]);

    /// <summary>What follows from its laws: the dissociation constant of each binding step, and activation enthalpies and entropies.</summary>
    public ValueList<SchemeParameter> Constants => new([.. LawConstants.Of(this)]);

    /// <summary>The number of nodes.</summary>
    public int NodeCount => Scheme.NodeCount;

    /// <summary>The number of the scheme's parameters that were fitted freely.</summary>
    public int FreeCount => Scheme.FreeCount;

    /// <summary>"1/s", or "1/frame" for traces with no frame time.</summary>
    public string Unit { get; internal init; } = "1/s";

    /// <summary>How each recording's first node was chosen: Equilibrium or Free.</summary>
    public FirstNode FirstNode { get; internal init; }

    /// <summary>The number of traces, dwell lists or photon streams that were fitted.</summary>
    public int RecordingCount { get; internal init; }

    /// <summary>The channels in each recording. The parameters and rates are those of one.</summary>
    public int ChannelCount { get; internal init; } = 1;

    /// <summary>The kind of noise that was fitted. Null for dwell lists.</summary>
    public NoiseModel? NoiseModel { get; internal init; }

    /// <summary>Whether the levels were fitted as drifting. Null unless traces were fitted.</summary>
    public BaselineModel? Baseline { get; internal init; }

    /// <summary>The frequency of the hum that was fitted, in Hz; 0 for none. Null unless traces were fitted.</summary>
    public double? Hum { get; internal init; }

    /// <summary>Whether frames were fitted as instants or as means. Null unless traces were fitted.</summary>
    public Exposure? Exposure { get; internal init; }

    /// <summary>The bin that the kinetics were timed in, or a filtered current's dead time. Null if the fit has neither.</summary>
    public double? Resolution { get; internal init; }

    /// <summary>The levels and the noise were fitted to every so-many-th frame. Above 1 only for a signal sampled much faster than its filter.</summary>
    public int Stride { get; internal init; } = 1;

    /// <summary>The seed of the random starts and of the checks.</summary>
    public int Seed { get; internal init; }

    /// <summary>Why the fit stopped.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>The passes over the data that the best start took.</summary>
    public int Iterations { get; internal init; }

    /// <summary>Its standing among the schemes, in a sentence.</summary>
    public string Summary =>
        double.IsNaN(Evidence) ? $"{Name} was evaluated at its guess, and not fitted."
        : Tied ? $"{Name} ties with {string.Join(", ", TiesWith)}: these data cannot tell them apart."
        : Rank == 1 ? $"{Name} is the best of the schemes that were fitted."
        : Invariant($"{Name} is {EvidenceGap:F1} nats behind the best scheme.");

    /// <summary>What to know before quoting it.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    internal SchemeEstimate Estimate { get; }

    internal SchemeCondition[] Conditions { get; init; } = [];

    /// <summary>What each condition measures without the laws. Empty if no rate differs between them.</summary>
    internal ConditionPoint[] Points { get; init; } = [];

    /// <summary>What it was fitted to, in the order given. A result file keeps no photons.</summary>
    internal IReadOnlyList<IAnalysisResult> Recordings { get; init; } = [];

    /// <summary>The result file that it was read from.</summary>
    internal string? LoadedFrom { get; init; }

    /// <summary>Reads the traces' paths. Null unless traces were fitted.</summary>
    internal Func<Workers, NodePath[]>? Decode { get; init; }

    /// <summary>For each recording, how the values would move if it counted twice.</summary>
    internal double[][] Influences { get; init; } = [];

    internal ValueList<ModelCheck> Checks { get; init; } = ValueList<ModelCheck>.Empty;

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal NodePath[] Paths(Workers workers) => Decode?.Invoke(workers) ?? throw new VbDcmmException(
        "NoFrames", Name, "It was fitted to dwell lists or photons, which have no frames.",
        "For dwell lists, see their Durations and Levels.");

    /// <summary>The scheme with the fitted values as its guess.</summary>
    internal KineticScheme Fitted() => Scheme with
    {
        Guess = SchemeDraft.Table(Scheme.Parameters, Estimate.Values.Select((value, p) => Scheme.ToNumber(p, value))),
        Warnings = ValueList<string>.Empty,
    };

    private SchemeParameter ParameterAt(string name, int place)
    {
        Limits limits = Estimate.OfParameter(place);
        bool isFixed = Scheme.Constraints.IsFixed(place);
        double value = Scheme.Fixed.TryGetValue(name, out double given) ? given : Scheme.ToNumber(place, limits.Value);
        return new(name)
        {
            Value = value,
            Lower = isFixed ? value : Scheme.ToNumber(place, limits.Lower),
            Upper = isFixed ? value : Scheme.ToNumber(place, limits.Upper),
            Determined = isFixed || limits.Determined,
            IsUpperLimit = limits.IsUpperLimit,
            Fixed = isFixed,
        };
    }
}
