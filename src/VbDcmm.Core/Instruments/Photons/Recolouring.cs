using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Makes copies of a fitted molecule that keep every photon's time, and draw its colour from the model (Gopich and Szabo, 2009).
/// So the copies have the data's brightness, background and size, and differ only where the model is wrong.
/// </summary>
/// <param name="Photons">The molecule's photons.</param>
/// <param name="Chain">Its kinetics.</param>
/// <param name="NodeShares">The acceptor's share of its own photons, in each node.</param>
internal sealed record Recolouring(PhotonRecording Photons, Chain Chain, double[] NodeShares)
{
    public static Recolouring Of(PhotonFit fit) =>
        new(new(fit.Stream), fit.Chain, [.. Enumerable.Range(0, fit.Chain.Size).Select(node => fit.Shares[node % fit.Shares.Length])]);

    /// <summary>For each photon under the donor's laser, whether the copy's has the acceptor's colour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool[] Colours(SeededRandom random)
    {
        bool[] colours = new bool[Photons.Length];
        var walk = new ChainWalk(Chain, timeUnit: 1, random);
        double time = 0;
        for (int photon = 0; photon < colours.Length; photon++)
        {
            time += Photons.Gaps[photon];
            while (walk.NextJump <= time)
            {
                walk.Jump();
            }

            colours[photon] = random.NextDouble() < Photons.AcceptorChance(photon, NodeShares[walk.Node]);
        }

        return colours;
    }

    public PhotonStream Copy(SeededRandom random)
    {
        bool[] colours = Colours(random);
        PhotonChannel[] channels = Photons.Stream.Channels.Span.ToArray();
        for (int photon = 0, used = 0; photon < channels.Length; photon++)
        {
            if (channels[photon] <= PhotonChannel.Acceptor)
            {
                channels[photon] = colours[used++] ? PhotonChannel.Acceptor : PhotonChannel.Donor;
            }
        }

        return Photons.Stream.WithPhotons(Photons.Stream.Ticks.Memory, channels);
    }
}
