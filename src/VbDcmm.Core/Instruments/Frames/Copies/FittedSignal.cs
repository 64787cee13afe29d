using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>A stretch of one molecule's samples, less the fitted baseline and hum.</summary>
/// <param name="Start">Its first sample's place in the recording.</param>
/// <param name="Samples">NaN where one is missing.</param>
/// <param name="Light">Each sample's photons, with two colours; else its usual width over its own. Null if all are alike.</param>
internal sealed record Stretch(int Start, float[] Samples, float[]? Light);

/// <summary>What a fit says of one molecule, and the part of its signal that is checked.</summary>
/// <param name="Stretches">In order.</param>
/// <param name="Levels">Its own.</param>
/// <param name="Widths">Those of a sample on each level, given the earlier samples and without the tails.</param>
/// <param name="Interval">The time between its samples.</param>
/// <param name="DrawChain">Its chain. Where rates scatter between molecules, each call draws them anew.</param>
internal sealed record FittedMolecule(Stretch[] Stretches, double[] Levels, double[] Widths, double Interval, Func<SeededRandom, Chain> DrawChain)
{
    /// <summary>The step that its samples were rounded to; 0 if that is far under the noise.</summary>
    public double Rounding { get; init; }
}

/// <summary>Whether a sample is made of whole counts.</summary>
internal enum Counting
{
    None,
    OneColour,
    TwoColours,
}

/// <summary>All that is needed to imitate a signal and to read its levels. A sample is (signal - Origin) / Unit. The defaults are white noise.</summary>
/// <param name="Molecules">Those that are checked.</param>
/// <param name="NodeLevels">The level of each node of their chains.</param>
/// <param name="Levels">The shared levels, rising.</param>
/// <param name="Widths">Their standard deviations.</param>
/// <param name="LevelRates">The mean rate from each level to each other, in row order.</param>
internal sealed record FittedSignal(FittedMolecule[] Molecules, int[] NodeLevels, double[] Levels, double[] Widths, double[] LevelRates)
{
    public double Origin { get; init; }

    public double Unit { get; init; } = 1;

    public bool Averaged { get; init; }

    /// <summary>Whether frames were taken as instants without asking the data.</summary>
    public bool MayBeAveraged { get; init; }

    public Counting Counting { get; init; }

    /// <summary>The photons in a usual frame.</summary>
    public double UsualCount { get; init; }

    /// <summary>The regression of a sample on the last one, and on the one before.</summary>
    public (double First, double Second) Lags { get; init; }

    /// <summary>The share of a step that shows in its first sample.</summary>
    public double Response { get; init; } = 1;

    /// <summary>The coefficients of slow noise; null if there is none.</summary>
    public double[]? SlowNoise { get; init; }

    /// <summary>The shares of the samples with twice and four times the width.</summary>
    public (double Wide, double Widest) Tails { get; init; }

    public double OutlierShare { get; init; }

    /// <summary>The chances, at each sample, that a blink begins and that it ends.</summary>
    public (double Begins, double Ends)? Blinks { get; init; }

    /// <summary>The signal in a blink; null if it may lie anywhere.</summary>
    public (double Mean, double Width)? DarkSignal { get; init; }

    public int LevelCount => Levels.Length;

    /// <summary>The share of a level that is left in a whitened sample.</summary>
    public double Gain => 1 - Lags.First - Lags.Second;

    /// <summary>The centre and half width of the Cauchy density that outliers and blinks have.</summary>
    public (double Middle, double Reach) Broad => ((Levels[0] + Levels[^1]) / 2, ((Levels[^1] - Levels[0]) / 2) + (2 * Widths.Average()));

    public long SampleCount => Molecules.Sum(molecule => molecule.Stretches.Sum(stretch => (long)stretch.Samples.Length));

    public int LongestStretch => Molecules.Max(molecule => molecule.Stretches.Max(stretch => stretch.Samples.Length));
}
