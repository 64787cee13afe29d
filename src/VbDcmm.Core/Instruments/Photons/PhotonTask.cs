using VbDcmm.Fitting;

namespace VbDcmm.Instruments.Photons;

/// <summary>One recording in one pass, and what a kernel finds for it.</summary>
/// <param name="recording">Its photons.</param>
/// <param name="shares">The acceptor's share of the molecule's own photons, on each level.</param>
/// <param name="slopes">Zeros, for <see cref="Slopes"/>.</param>
/// <param name="occupancy">Zeros, for <see cref="Occupancy"/>.</param>
/// <param name="asPair">ln L if it holds two molecules; null to take it for one.</param>
internal sealed class PhotonTask(PhotonRecording recording, double[] shares, double[] slopes, double[] occupancy, double? asPair)
{
    public PhotonTask(PhotonRecording recording, double[] shares)
        : this(recording, shares, new double[shares.Length], new double[shares.Length], asPair: null)
    {
    }

    public PhotonRecording Recording => recording;

    public double[] Shares => shares;

    /// <summary>NaN until a kernel has succeeded.</summary>
    public double LogLikelihood { get; private set; } = double.NaN;

    /// <summary>The chance that it is one molecule, given its colours. Every slope is weighted by it.</summary>
    public double Weight { get; private set; } = 1;

    /// <summary>The slope of ln L in each share.</summary>
    public double[] Slopes => slopes;

    /// <summary>Roughly in proportion to the squared weights of the photons on each level.</summary>
    public double[] Occupancy => occupancy;

    /// <summary>Takes a kernel's ln L for one molecule.</summary>
    public void Finish(double alone)
    {
        LogLikelihood = alone;
        if (asPair is double pair && recording.Stream.PairChance is > 0 and double chance)
        {
            LogLikelihood = Coincidence.LogSum(Math.Log(1 - chance) + alone, Math.Log(chance) + pair);
            Weight = (1 - chance) * Math.Exp(alone - LogLikelihood);
        }
    }
}
