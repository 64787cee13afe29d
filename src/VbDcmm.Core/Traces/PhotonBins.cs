using static System.FormattableString;

namespace VbDcmm.Traces;

/// <summary>Photons counted in frames, from the first photon on. The last frame, which is not whole, is left out.</summary>
internal sealed class PhotonBins
{
    private const int MostFrames = 100_000_000;

    private readonly PhotonStream stream;
    private readonly double frameTime;
    private readonly int[] firstPhotons;

    public PhotonBins(PhotonStream stream, double frameTime)
    {
        (this.stream, this.frameTime) = (stream, frameTime);
        double tickTime = stream.TickTime
            ?? throw new VbDcmmException("NoTickTime", stream.Name, "It has no tick time, so it cannot be binned.",
                "Give -TickTime on import.");

        // A frame of a whole number of ticks must not lose a photon on its edge to rounding.
        double frameTicks = frameTime / tickTime;
        frameTicks = Math.Abs(frameTicks - Math.Round(frameTicks)) < 1e-9 * frameTicks ? Math.Round(frameTicks) : frameTicks;
        ReadOnlySpan<long> ticks = stream.Ticks.Span;
        double frames = ticks.IsEmpty ? 0 : Math.Floor((ticks[^1] - ticks[0]) / frameTicks);
        if (frames is < 1 or > MostFrames)
        {
            throw new VbDcmmException(
                "InvalidFrameTime",
                stream.Name,
                Invariant($"Its {stream.Duration:G3} s make {frames:G3} whole frames of {frameTime:G3} s."),
                frames < 1 ? "Give a shorter -FrameTime, or leave it out." : "Give a longer -FrameTime.");
        }

        firstPhotons = new int[(int)frames + 1];
        for (int frame = 0, photon = 0; frame < firstPhotons.Length; frame++)
        {
            while (photon < ticks.Length && ticks[photon] - ticks[0] < frame * frameTicks)
            {
                photon++;
            }

            firstPhotons[frame] = photon;
        }
    }

    /// <summary>The place of the first photon that is not before a frame.</summary>
    public int FirstPhoton(int frame) => firstPhotons[frame];

    /// <summary>
    /// Whole counts, with nothing subtracted or corrected. A frame with no photons under the donor's laser has no signal.
    /// </summary>
    public TimeTrace ToTrace()
    {
        double[] donor = Counts(PhotonChannel.Donor), acceptor = Counts(PhotonChannel.Acceptor);
        return new(stream.Name, new FrameSeries([.. acceptor.Zip(donor, (taken, given) => taken / (taken + given))]))
        {
            FrameTime = frameTime,
            Donor = new(donor),
            Acceptor = new(acceptor),
            DirectAcceptor = stream.HasTwoLasers ? new(Counts(PhotonChannel.DirectAcceptor)) : null,
            Condition = stream.Condition,
            Replicate = stream.Replicate,
            Variables = stream.Variables,
            Source = stream.Source,
        };
    }

    /// <summary>The same, but the signal of one colour is its count, and no FRET.</summary>
    public TimeTrace ToSignal()
    {
        TimeTrace trace = ToTrace();
        return !stream.IsOneColour ? trace : trace with
        {
            Signal = new([.. trace.Donor!.Zip(trace.Acceptor!, (donor, acceptor) => donor + acceptor)]),
            SignalUnit = "counts",
            Donor = null,
            Acceptor = null,
            DirectAcceptor = null,
        };
    }

    private double[] Counts(PhotonChannel channel)
    {
        double[] counts = new double[firstPhotons.Length - 1];
        for (int frame = 0; frame < counts.Length; frame++)
        {
            foreach (PhotonChannel found in stream.Channels.Span[firstPhotons[frame]..firstPhotons[frame + 1]])
            {
                counts[frame] += found.Pooled() == channel ? 1 : 0;
            }
        }

        return counts;
    }
}
