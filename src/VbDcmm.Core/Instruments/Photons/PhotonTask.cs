namespace VbDcmm.Instruments.Photons;

/// <summary>One recording in one pass, and what a kernel finds for it.</summary>
/// <param name="recording">Its photons.</param>
/// <param name="shares">Row by row, each colour's share of the molecule's own photons.</param>
/// <param name="asPair">ln L if it holds two molecules; null to take it for one.</param>
internal sealed class PhotonTask(PhotonRecording recording, double[] shares, double? asPair = null)
{
    public PhotonRecording Recording => recording;

    public double[] Shares => shares;

    /// <summary>NaN until a kernel has succeeded.</summary>
    public double LogLikelihood { get; private set; } = double.NaN;

    /// <summary>The chance that it is one molecule, given its colours. Every slope is weighted by it.</summary>
    public double Weight { get; private set; } = 1;

    /// <summary>The slope of ln L in each share, if the donor's makes up the difference. So the donor's own slope is 0.</summary>
    public double[] Slopes { get; } = new double[shares.Length];

    /// <summary>Roughly in proportion to the squared weights of the photons in each row.</summary>
    public double[] Occupancy { get; } = new double[shares.Length / recording.Set.Count];

    /// <summary>The chance of a photon's own colour, in a row.</summary>
    public double Chance(int photon, int row) =>
        recording.Chance(photon, recording.Colours[photon], shares[(row * recording.StrayShares.Length) + recording.Colours[photon]]);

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
