using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>How switches between states depend on the level.</summary>
public enum SwitchingModel
{
    /// <summary>Whichever of the others has the highest evidence.</summary>
    Auto,

    /// <summary>The same switch rates on every level.</summary>
    Shared,

    /// <summary>Each level has its own switch rates.</summary>
    ByLevel,

    /// <summary>Each molecule keeps its state.</summary>
    None,
}

/// <summary>Whether molecules in one state have the same transition rates.</summary>
public enum RateModel
{
    /// <summary>Whichever of the others has the higher evidence.</summary>
    Auto,

    /// <summary>The same rates in every trace.</summary>
    Shared,

    /// <summary>Each trace has its own rates, scattered about the ensemble's by an amount that is learned.</summary>
    PerTrace,
}

/// <summary>The settings of an ensemble fit.</summary>
internal sealed record EnsembleSettings
{
    internal const int LevelLimit = 8;

    /// <summary>The numbers of levels to choose among, from 1 to 8.</summary>
    public IReadOnlyList<int> LevelCount { get; init; } = new ValueList<int>([2]);

    /// <summary>The smallest number of lasting states that may be chosen.</summary>
    public int MinStateCount { get; init; } = 1;

    /// <summary>The largest number of lasting states, at most 8. With 1, no sub-states are fitted either.</summary>
    public int MaxStateCount { get; init; } = 5;

    /// <summary>Whether a frame is an instant or a mean.</summary>
    public Exposure Exposure { get; init; }

    /// <summary>How switches depend on the level.</summary>
    public SwitchingModel Switching { get; init; }

    /// <summary>Whether molecules share their rates.</summary>
    public RateModel RateModel { get; init; }

    /// <summary>Random starts for each number of states, besides those made from the data. With none, the seed cannot matter.</summary>
    public int Restarts { get; init; }

    /// <summary>Over <see cref="SwitchPrior"/>, the frames that are expected between switches. The prior about that is wide.</summary>
    public double StayPrior { get; init; } = 1000;

    /// <summary>See <see cref="StayPrior"/>.</summary>
    public double SwitchPrior { get; init; } = 1;

    /// <summary>A fit stops when passes gain less than this, in nats.</summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>The cap on passes for one fit.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>How each frame is given a state and a level.</summary>
    public StateDecoder Decoder { get; init; }

    /// <summary>The seed of the random starts.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>The kind of noise.</summary>
    public NoiseModel NoiseModel { get; init; }

    /// <summary>Whether the levels drift.</summary>
    public BaselineModel Baseline { get; init; }

    /// <summary>The mains frequency in Hz; 0 for none; null to look for 50 and 60.</summary>
    public double? Hum { get; init; }

    /// <summary>The expected levels, which also give their number; null to find them.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Whether those are held, in every molecule.</summary>
    public bool FixedLevel { get; init; }

    /// <summary>The length of a bin, in seconds or frames; null for the shortest that resolves the levels.</summary>
    public double? Resolution { get; init; }

    /// <summary>The starts of a scan of a level path cost far less than these, so a tenth as many are random.</summary>
    internal static EnsembleSettings ForOneMolecule(EvidenceSettings scan, IReadOnlyList<int> levelCounts, InstrumentOptions instrument) => new()
    {
        LevelCount = levelCounts,
        MinStateCount = scan.MinStateCount,
        MaxStateCount = scan.MaxStateCount,
        Switching = SwitchingModel.Shared,
        Restarts = scan.Restarts / 10,
        StayPrior = scan.StayPrior,
        SwitchPrior = scan.SwitchPrior,
        Tolerance = scan.Tolerance,
        MaxIterations = scan.MaxIterations,
        Decoder = scan.Decoder,
        Seed = scan.Seed,
        Exposure = instrument.Averaged switch { true => Exposure.Averaged, false => Exposure.Instant, null => Exposure.Auto },
        NoiseModel = instrument.NoiseModel,
        Baseline = instrument.Baseline,
        Hum = instrument.Hum,
        Levels = instrument.Levels,
        FixedLevel = instrument.FixedLevel,
        Resolution = instrument.Resolution,
    };

    internal InstrumentOptions ToInstrument() => new(NoiseModel, Baseline, Hum, Exposure == Exposure.Auto ? null : Exposure == Exposure.Averaged)
    {
        Levels = Levels,
        FixedLevel = FixedLevel,
        Resolution = Resolution,
    };

    /// <summary>The settings that a scan of one trace has too.</summary>
    internal EvidenceSettings ToScan() => new()
    {
        MinStateCount = MinStateCount,
        MaxStateCount = MaxStateCount,
        Restarts = Math.Max(1, Restarts),
        StayPrior = StayPrior,
        SwitchPrior = SwitchPrior,
        Tolerance = Tolerance,
        MaxIterations = MaxIterations,
        Decoder = Decoder,
        Seed = Seed,
    };

    internal void Check()
    {
        ToScan().Check();
        ToInstrument().Check();
        Setting.Require(Levels is not { Count: > LevelLimit }, "Level", $"at most {LevelLimit} levels");
        Setting.Require(Levels is null || LevelCount.Contains(Levels.Count), nameof(LevelCount), "as many as -Level has, or leave it out");
        Setting.Require(Restarts >= 0, nameof(Restarts), "0 or more");
        Setting.Require(
            LevelCount.Count > 0 && LevelCount.All(count => count is >= 1 and <= LevelLimit),
            nameof(LevelCount),
            $"a count from 1 to {LevelLimit}, or a range such as 1..5");
    }
}
