using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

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
public sealed record EnsembleSettings
{
    internal const int LevelLimit = 8;

    /// <summary>The numbers of levels to choose among, from 1 to 8.</summary>
    public IReadOnlyList<int> LevelCount { get; init; } = new ValueList<int>([2]);

    /// <summary>The smallest number of states that may be chosen.</summary>
    public int MinStateCount { get; init; } = 1;

    /// <summary>The largest number of states to try, at most 8.</summary>
    public int MaxStateCount { get; init; } = 5;

    /// <summary>Whether a frame is an instant or a mean.</summary>
    public Exposure Exposure { get; init; }

    /// <summary>How switches depend on the level.</summary>
    public SwitchingModel Switching { get; init; }

    /// <summary>Whether molecules share their rates.</summary>
    public RateModel RateModel { get; init; }

    /// <summary>Random starts for each number of states, besides those made from the data.</summary>
    public int Restarts { get; init; } = 2;

    /// <summary>The prior weight on staying in a state: about the frames expected between switches.</summary>
    public double StayPrior { get; init; } = 1000;

    /// <summary>The prior weight on switching to each other state.</summary>
    public double SwitchPrior { get; init; } = 1;

    /// <summary>A fit stops when passes gain less than this, in nats.</summary>
    public double Tolerance { get; init; } = 0.01;

    /// <summary>The cap on passes for one fit.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>How each frame is given a state and a level.</summary>
    public StateDecoder Decoder { get; init; }

    /// <summary>The seed of the random starts.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>The settings that a scan of one trace has too.</summary>
    internal EvidenceSettings ToScan() => new()
    {
        MinStateCount = MinStateCount,
        MaxStateCount = MaxStateCount,
        Restarts = Restarts,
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
        Setting.Require(
            LevelCount.Count > 0 && LevelCount.All(count => count is >= 1 and <= LevelLimit), nameof(LevelCount), $"a count from 1 to {LevelLimit}, or a range such as 1..5");
    }
}
