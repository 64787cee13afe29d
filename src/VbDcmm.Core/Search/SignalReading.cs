using VbDcmm.Fitting;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Search;

/// <summary>A fit's levels and instrument, in the signal's own units. What an instrument does not have is null.</summary>
/// <param name="Levels">Each level's mean.</param>
/// <param name="Step">The time from one sample to the next, in the unit of the rates.</param>
internal sealed record SignalReading(double[] Levels, double Step)
{
    /// <summary>What the rates are per, if the recordings do not know their seconds.</summary>
    public string StepName { get; init; } = "frame";

    public double[]? Widths { get; init; }

    /// <summary>The standard deviation of each level between molecules.</summary>
    public double[]? LevelSpread { get; init; }

    /// <summary>With three colours: on each level, the second acceptor's share of the photons of both acceptors.</summary>
    public double[] SecondAcceptorShares { get; init; } = [];

    /// <summary>Each level's brightness over that of the brightest, where they differ.</summary>
    public double[] Brightness { get; init; } = [];

    public Exposure? Exposure { get; init; }

    public NoiseModel? NoiseModel { get; init; }

    public BaselineModel? Baseline { get; init; }

    /// <summary>In Hz; 0 for none.</summary>
    public double? Hum { get; init; }

    /// <summary>The length of a bin, if the kinetics were fitted by timing.</summary>
    public double? Resolution { get; init; }

    /// <summary>From 1, if the recordings are a channel's.</summary>
    public int? ShutLevel { get; init; }

    /// <summary>The levels and the noise were fitted to every so-many-th sample.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>The histograms that the levels were counted in.</summary>
    public LevelEvidence? Histograms { get; init; }
}
