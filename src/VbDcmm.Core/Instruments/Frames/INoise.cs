using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>A kind of frame, whose mean lies a fraction of the way from one level to another.</summary>
/// <param name="Low">A level.</param>
/// <param name="High">The same level, or the next.</param>
/// <param name="Fraction">Where the middle of its bin lies.</param>
/// <param name="BinWidth">As a fraction too; 0 for a frame on one level.</param>
/// <param name="Before">The level of the sample before, where that matters.</param>
internal sealed record FrameClass(int Low, int High, double Fraction = 0, double BinWidth = 0, int? Before = null)
{
    /// <summary>The level that such a frame is reported as.</summary>
    public int Level => Fraction > 0.5 ? High : Low;

    public double Between(double low, double high) => double.Lerp(low, high, Fraction);
}

/// <summary>What one piece adds to its recording's results.</summary>
/// <param name="LogScale">What its ln Z lacks: the units, and what rounding the tables to single precision lost.</param>
/// <param name="Gradient">In the noise's parameters.</param>
/// <param name="Information">The same.</param>
/// <param name="Terms">For each mean term.</param>
internal sealed record NoiseSlopes(double LogScale, double[] Gradient, double[] Information, TermSlopes[] Terms);

/// <summary>The scatter of samples about their mean. Its parameters come first among the instrument's.</summary>
internal interface INoise
{
    IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>The least gap between the middles of two bins, in widths, at which a frame's mean is still as good as continuous.</summary>
    double BinSpacing { get; }

    /// <summary>A level's mean, in the set's units.</summary>
    double Level(ReadOnlySpan<double> values, int level);

    /// <summary>The standard deviation of the samples on a level, in the set's units.</summary>
    double Width(ReadOnlySpan<double> values, int level);

    /// <summary>The densities of one batch: one for each class, and then one for a blink.</summary>
    INoiseLanes<TV> Open<TV>(FrameClass[] classes, Batch batch, Pass pass, Scratch scratch) where TV : unmanaged, ILanes<TV>;
}

internal interface INoiseLanes<TV> : IFrameDensities<TV> where TV : unmanaged
{
    /// <summary>After the backward pass.</summary>
    NoiseSlopes Slopes(int lane);

    /// <summary>After the backward pass: each sample less its mean terms and its memory, and the slope of ln L in its mean.</summary>
    void Residuals(int lane, Span<float> whitened, Span<float> slopes);
}
