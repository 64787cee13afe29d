namespace VbDcmm.Instruments.Photons;

/// <summary>One recording in one pass, and what a kernel finds for it.</summary>
/// <param name="recording">Its photons.</param>
/// <param name="shares">The acceptor's share of the molecule's own photons, on each level.</param>
internal sealed class PhotonTask(PhotonRecording recording, double[] shares)
{
    public PhotonRecording Recording => recording;

    public double[] Shares => shares;

    /// <summary>NaN until a kernel has succeeded.</summary>
    public double LogLikelihood { get; set; } = double.NaN;

    /// <summary>The slope of ln L in each share.</summary>
    public double[] Slopes { get; } = new double[shares.Length];

    /// <summary>Roughly in proportion to the squared weights of the photons on each level.</summary>
    public double[] Occupancy { get; } = new double[shares.Length];
}
