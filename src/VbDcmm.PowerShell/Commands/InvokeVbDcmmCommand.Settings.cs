using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;

namespace VbDcmm.PowerShell.Commands;

// The parameters that Invoke-VbDcmm hands on to its stages.
public sealed partial class InvokeVbDcmmCommand
{
    private static readonly AnalysisSettings Defaults = new();

    /// <summary>
    /// Both (the default) fits one model to all the traces of a condition, and also each trace alone, as the paper does.
    /// TwoStage does only the latter, and is the fastest. Ensemble does only the former.
    /// </summary>
    [Parameter]
    public AnalysisRoute Route { get; set; }

    /// <summary>
    /// The number of levels to look for, or a range such as 1..5 to choose from. By default the ensemble chooses; with -Route TwoStage it is 2.
    /// </summary>
    [Parameter]
    [CountRange]
    [ValidateNotNullOrEmpty]
    public int[]? LevelCount { get; set; }

    /// <summary>The level means that you expect, so that levels are numbered alike in all traces.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Level { get; set; }

    /// <summary>For the ensemble: holds the levels at the values of -Level.</summary>
    [Parameter]
    public SwitchParameter FixedLevel { get; set; }

    /// <summary>For the ensemble: the length of the bins that rates are read from, in seconds. By default the shortest that resolves the levels.</summary>
    [Parameter]
    [Number]
    public double? Resolution { get; set; }

    /// <summary>
    /// What a frame records: Instant, Averaged, or Auto for whichever fits better. The default is Auto, but Instant for single traces with two levels.
    /// </summary>
    [Parameter]
    public Exposure? Exposure { get; set; }

    /// <summary>The kind of noise: White, Correlated (a bead, an amplifier's filter), Counts (few photons), or Auto, the default.</summary>
    [Parameter]
    public NoiseModel NoiseModel { get; set; }

    /// <summary>Whether the levels are Fixed or Drifting. The default, Auto, chooses from the data.</summary>
    [Parameter]
    public BaselineModel Baseline { get; set; }

    /// <summary>The frequency of mains hum in Hz, or 0 for none. By default 50 and 60 are looked for.</summary>
    [Parameter]
    [Number]
    public double? Hum { get; set; }

    /// <summary>Takes the idealised path that each file came with, in place of filtering.</summary>
    [Parameter]
    public SwitchParameter UseIdealized { get; set; }

    /// <summary>The largest number of states to try. The default is 5.</summary>
    [Parameter]
    [Number]
    public int MaxStateCount { get; set; } = Defaults.Evidence.MaxStateCount;

    /// <summary>The smallest number of states that a model may have. The default is 1.</summary>
    [Parameter]
    [Number]
    public int MinStateCount { get; set; } = Defaults.Evidence.MinStateCount;

    /// <summary>The starts for each number of states. The default is 20, and is for single traces. An ensemble takes it only with -Route Ensemble.</summary>
    [Parameter]
    [Number]
    public int Restarts { get; set; } = Defaults.Evidence.Restarts;

    /// <summary>About the frames expected between switches. The default is 1000.</summary>
    [Parameter]
    [Number]
    public double StayPrior { get; set; } = Defaults.Evidence.StayPrior;

    /// <summary>The cap on passes for one fit, of any stage. Raise it if a warning says so.</summary>
    [Parameter]
    [Number]
    public int? MaxIterations { get; set; }

    /// <summary>How each frame is given a state: Viterbi (the default) or Posterior.</summary>
    [Parameter]
    public StateDecoder Decoder { get; set; }

    /// <summary>The number of clusters, or a range to choose from. The default is 2..16.</summary>
    [Parameter]
    [CountRange]
    [ValidateNotNullOrEmpty]
    public int[]? ClusterCount { get; set; }

    /// <summary>For the ensemble: how switches depend on the level. The default is Auto, which chooses by evidence.</summary>
    [Parameter]
    public SwitchingModel Switching { get; set; }

    /// <summary>For the ensemble: whether molecules share their rates. The default is Auto, which chooses by evidence.</summary>
    [Parameter]
    public RateModel RateModel { get; set; }

    /// <summary>The seed of all random starts. The default is 1, so results repeat.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = SeededRandom.DefaultSeed;

    private AnalysisSettings Settings() => new()
    {
        Folder = PathResolver.Literal(SessionState, OutputPath),
        Force = Force,
        Resume = Resume,
        Shard = Traces.Shard.From(Shard, ShardCount),
        Route = Route,
        Import = ImportOptions(),
        Edit = Edits(),
        Selection = Selection(),
        Filter = new FilterSettings
        {
            Levels = Level,
            Exposure = Exposure,
            NoiseModel = NoiseModel,
            Baseline = Baseline,
            Hum = Hum,
            UseIdealized = UseIdealized,
            MaxIterations = MaxIterations ?? Defaults.Filter.MaxIterations,
        }.WithCounts(LevelCount),
        Evidence = new()
        {
            MaxStateCount = MaxStateCount,
            MinStateCount = MinStateCount,
            Restarts = Restarts,
            StayPrior = StayPrior,
            MaxIterations = MaxIterations ?? Defaults.Evidence.MaxIterations,
            Decoder = Decoder,
            Seed = Seed,
        },
        Clusters = new() { ClusterCount = ClusterCount ?? Defaults.Clusters.ClusterCount, Seed = Seed },
        Ensemble = ForEnsemble(Defaults.Ensemble),
        Threads = ThrottleLimit,
    };

    private EnsembleSettings ForEnsemble(EnsembleSettings defaults) => defaults with
    {
        MinStateCount = MinStateCount,
        MaxStateCount = IsBound(nameof(MaxStateCount)) ? MaxStateCount : Math.Max(defaults.MaxStateCount, MinStateCount),
        Exposure = Exposure ?? defaults.Exposure,
        NoiseModel = NoiseModel,
        Baseline = Baseline,
        Hum = Hum,
        LevelCount = Level is null ? defaults.LevelCount : [Level.Length],
        Levels = Level,
        FixedLevel = FixedLevel,
        Resolution = Resolution,
        Switching = Switching,
        RateModel = RateModel,

        // One start of an ensemble costs as much as thousands for a trace, so one number cannot serve both.
        Restarts = IsBound(nameof(Restarts)) && Route == AnalysisRoute.Ensemble ? Restarts : defaults.Restarts,
        StayPrior = StayPrior,
        MaxIterations = MaxIterations ?? defaults.MaxIterations,
        Decoder = IsBound(nameof(Decoder)) ? Decoder : defaults.Decoder,
        Seed = Seed,
    };
}
