using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>One photon, as a row of a table.</summary>
public sealed class PhotonRow
{
    private readonly PhotonStream stream;
    private readonly PhotonFit? fit;

    private PhotonRow(PhotonStream stream, PhotonFit? fit, int photon) => (this.stream, this.fit, Photon) = (stream, fit, photon);

    /// <summary>The stream's name.</summary>
    public string Name => stream.Name;

    /// <summary>The stream's condition.</summary>
    public string? Condition => stream.Condition;

    /// <summary>Its place in the stream, from 0.</summary>
    public int Photon { get; }

    /// <summary>When it came, in seconds on the recording's clock (in ticks where there is no tick time).</summary>
    public double Time => stream.Ticks[Photon] * stream.Tick;

    /// <summary>Its colour and laser.</summary>
    public PhotonChannel Channel => stream.Channels[Photon];

    /// <summary>Its most probable level, from 1; null if it was not fitted.</summary>
    public int? Level => IsFitted ? fit!.LevelPath[Photon] : null;

    /// <summary>Its most probable hidden state, from 1.</summary>
    public int? State => IsFitted ? fit!.StatePath[Photon] : null;

    /// <summary>How probable that level is.</summary>
    public double? Probability => IsFitted ? Math.Round(fit!.LevelProbability[Photon], 6) : null;

    private bool IsFitted => fit?.LevelPath[Photon] > 0;

    internal static IEnumerable<PhotonRow> Of(PhotonStream stream, PhotonFit? fit) =>
        Enumerable.Range(0, stream.PhotonCount).Select(photon => new PhotonRow(stream, fit, photon));
}
