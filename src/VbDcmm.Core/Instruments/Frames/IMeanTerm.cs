using VbDcmm.Fitting;

namespace VbDcmm.Instruments.Frames;

/// <summary>A piece's share in the gradient of a run of one term's coefficients.</summary>
internal sealed record TermSlopes(int First, double[] Gradient, double[] Information);

/// <summary>Something that is added to the mean of every sample, whatever the level, and is linear in its coefficients.</summary>
internal interface IMeanTerm
{
    Coefficients Coefficients { get; }
}

/// <summary>A term that is worked out along each piece, since its coefficients are many or belong to single recordings.</summary>
internal interface ICurve : IMeanTerm
{
    /// <summary>Takes the term away from a piece's samples.</summary>
    void Subtract(Piece piece, double[] coefficients, Span<float> samples);

    /// <param name="piece">The piece.</param>
    /// <param name="slopes">The slope of ln L in each sample's mean.</param>
    /// <param name="precision">The mean information that a sample holds about its mean.</param>
    TermSlopes Collect(Piece piece, ReadOnlySpan<float> slopes, double precision);
}
