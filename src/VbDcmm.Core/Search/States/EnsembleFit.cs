using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>What kind of disorder an ensemble shows.</summary>
public enum DisorderVerdict
{
    /// <summary>One set of rates explains every molecule.</summary>
    NoDisorder,

    /// <summary>Molecules differ, and none switches.</summary>
    Static,

    /// <summary>Molecules switch between states.</summary>
    Dynamic,

    /// <summary>The molecules are alike and have one state, with brief sub-states that shape single dwells.</summary>
    Flicker,

    /// <summary>The settings ruled out a rival, or the model does not reproduce the signal. Reason says which.</summary>
    Undecided,
}

/// <summary>One model of the noise, levels and hidden states of all the traces of one condition.</summary>
public sealed record EnsembleFit : IAnalysisResult
{
    internal EnsembleFit(KineticTable kinetics, IMember[] members) => (Kinetics, Members) = (kinetics, new(members));

    /// <summary>"Ensemble", followed by the condition if there is one. The fit of one molecule's photons has the molecule's name.</summary>
    public string Name => Bursts is [var only] ? only.Name : NameOf(Condition);

    /// <summary>The traces' condition.</summary>
    public string? Condition => Members[0].Recording.Condition;

    /// <summary>The kind of disorder.</summary>
    public DisorderVerdict Verdict { get; internal init; }

    /// <summary>The answer in words: the verdict, the overall rates, how the molecules differ, and the states that last.</summary>
    public string Summary => string.Join(' ', Finding.Of(this).Sentences);

    /// <summary>The traces, bursts of photons or dwell lists that were fitted.</summary>
    public int TraceCount => Members.Count;

    /// <summary>Seconds per frame, the median if they differ; null if unknown, and then rates are per frame. For photons, their mean gap.</summary>
    public double? FrameTime { get; internal init; }

    /// <summary>The least number of lasting states that explains the data. They are numbered from the slowest.</summary>
    public int StateCount => Occupancy.Count;

    /// <summary>The states of the whole model. It is more than StateCount where some are too brief to count, and only shape single dwells.</summary>
    public int SubStateCount => SlowState.Count;

    /// <summary>The bin that the kinetics were timed in: seconds, or frames. Null where no bin resolves the levels, and for photons.</summary>
    public double? Resolution { get; internal init; }

    /// <summary>The number of levels.</summary>
    public int LevelCount => Levels.Count;

    /// <summary>Each level's mean signal over molecules, rising.</summary>
    public ValueList<double> Levels { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For a channel, the level that is shut: 1 for dwell lists, and the end nearest zero for a current. Otherwise null.</summary>
    public int? ShutLevel { get; internal init; }

    /// <summary>For a channel, the model's share of the time that is not shut, missed events included. Otherwise null.</summary>
    public double? OpenProbability => OpenShare(Overall, state: 0);

    /// <summary>For photons of three colours: on each level, the second acceptor's share of the photons of both acceptors.</summary>
    public ValueList<double> SecondAcceptorShares { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For photons: each level's brightness over that of the brightest. Empty unless they were found to differ.</summary>
    public ValueList<double> Brightness { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each level's noise in a typical molecule, as a standard deviation.</summary>
    public ValueList<double> Widths { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The standard deviation of each level's mean from molecule to molecule.</summary>
    public ValueList<double> LevelSpread { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The share of the time in each state.</summary>
    public ValueList<double> Occupancy { get; internal init; } = ValueList<double>.Empty;

    /// <summary>For each state, the standard deviation of ln(rate) from molecule to molecule: 0.2 is about 20%. Zero where rates are shared.</summary>
    public ValueList<double> RateSpread { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Changes of state on all the decoded paths.</summary>
    public int SwitchCount => Members.Sum(member => member.SwitchCount);

    /// <summary>The log evidence of the chosen model, in nats.</summary>
    public double Evidence { get; internal init; }

    /// <summary>The best evidence for two or more states minus that for one, with its sign; null unless both were fitted.</summary>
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
    public ValueList<DcmmFit> Fits => Members.Fits;

    /// <summary>In place of Fits where photons were fitted: each molecule, with the level and state of each photon.</summary>
    public ValueList<PhotonFit> Bursts => Members.Bursts;

    /// <summary>In place of Fits where dwell lists were fitted: each list, with the state of each dwell.</summary>
    public ValueList<MoleculeFit> Molecules => Members.Molecules;

    /// <summary>What is doubtful about this fit.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <summary>Why the verdict is Undecided, and what to try; null for any other verdict.</summary>
    public string? Reason { get; internal init; }

    /// <summary>
    /// The share of resamples of the molecules that show at least so many states (or just one); null with under three molecules, or at the cap.
    /// </summary>
    public double? StateCountSupport { get; internal init; }

    /// <summary>For each sub-state of the whole model, the lasting state that it belongs to, from 1.</summary>
    public ValueList<int> SlowState { get; internal init; } = ValueList<int>.Empty;

    /// <summary>The evidence for a continuum of rates minus that for the chosen states, in nats. Above 3, the continuum is the better picture.</summary>
    public double? ContinuumGain { get; internal init; }

    /// <summary>The standard deviation of ln(rate) in that continuum.</summary>
    public double? ContinuumSpread { get; internal init; }

    /// <summary>The time over which its rates wander: seconds, or frames.</summary>
    public double? ContinuumTime { get; internal init; }

    /// <summary>The kind of noise that was fitted; null for dwell lists.</summary>
    public NoiseModel? NoiseModel { get; internal init; }

    /// <summary>Whether the levels were fitted as fixed or as drifting.</summary>
    public BaselineModel Baseline { get; internal init; } = BaselineModel.Fixed;

    /// <summary>The mains frequency that was fitted, in Hz; 0 for none.</summary>
    public double Hum { get; internal init; }

    /// <summary>Whether the model reproduces the data, feature by feature. Empty for a fit that was stored by an early version.</summary>
    public ValueList<ModelCheck> Checks { get; internal init; } = new([], "checks");

    /// <summary>Whether every check passed; null if none was made.</summary>
    public bool? Adequate => Checks.Count == 0 ? null : Checks.All(check => check.Passed);

    internal EnsembleSettings Settings { get; init; } = new();

    /// <summary>Of the lasting states.</summary>
    internal KineticTable Kinetics { get; init; }

    /// <summary>Of one state for all molecules; null if an older version made it.</summary>
    internal KineticTable? Overall { get; init; }

    /// <summary>Of all the sub-states; null if they are the lasting states.</summary>
    internal KineticTable? WholeModel { get; init; }

    /// <summary>The standard deviation of ln(rate) between molecules, if each is given one state.</summary>
    internal double OverallSpread { get; init; }

    /// <summary>The states that half as many molecules would show; null where StateCountSupport is.</summary>
    internal int? StatesInHalf { get; init; }

    /// <summary>Whether more states would have been chosen than the settings allowed.</summary>
    internal bool IsCapped { get; init; }

    internal LevelEvidence? Histograms { get; init; }

    /// <summary>The summary of a result that an older version made, which is shown as it was saved.</summary>
    internal string? SavedSummary { get; init; }

    /// <summary>Whether <see cref="RateSpread"/> is held down by the bound on the scatter within one state.</summary>
    internal bool ScatterIsBound { get; init; }

    internal bool ContinuumLeads => ContinuumGain > StateSearch.ClearLead;

    /// <summary>The molecules whose path has a switch.</summary>
    internal int SwitchingCount => Members.Count(member => member.SwitchCount > 0);

    internal MemberList Members { get; init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Name} (K = {StateCount})");

    internal double? OpenProbabilityIn(int state) => OpenShare(Kinetics, state);

    private double? OpenShare(KineticTable? table, int state) => ShutLevel is int shut ? 1 - table?.LevelShares(state, LevelCount)[shut - 1] : null;

    internal static string NameOf(string? condition) => condition is null ? "Ensemble" : $"Ensemble {condition}";

    /// <summary>With other numbers for its states, so that every table and figure of it shows them as another condition does.</summary>
    internal EnsembleFit Renumbered(Renumbering numbers)
    {
        string order = string.Join(", ", numbers.Order.Select(state => state + 1));
        return numbers.Order.SequenceEqual(numbers.Order.Order()) ? this : this with
        {
            Kinetics = numbers.Apply(Kinetics),
            Members = new([.. Members.Select(member => member.Renumbered(numbers))]),
            Occupancy = numbers.Apply(Occupancy),
            RateSpread = numbers.Apply(RateSpread),
            SlowState = SavedSummary is null ? new([.. SlowState.Select(state => numbers.New(state - 1) + 1)]) : numbers.Apply(SlowState),
            SavedSummary = SavedSummary is null ? null : $"{Summary} To match another condition, its states {order} were then numbered from 1 in that order.",
        };
    }
}
