using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>A fit of hidden states to photons, read out: each photon's level and state.</summary>
internal static class PhotonReading
{
    public static PhotonFit[] Of(StateReading reading, IReadOnlyList<int> inputOrder, Workers workers)
    {
        Fit fit = reading.Fit;
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        Pass pass = fit.Posterior.Pass;
        int n = instrument.LevelCount;
        int[] nodes = [.. Enumerable.Range(0, fit.Model.Kinetics.Nodes.Count).Select(node => reading.NodeOf(node / n, node % n))];
        Chain[] chains = Array.ConvertAll(pass.Chains, chain => chain.Reordered(nodes));
        PhotonNodes[] decoded = instrument.Decode(pass, fit.Model.Kinetics.Nodes, workers);
        int[] stateOfNode = reading.StateOfNode;
        return
        [
            .. inputOrder.Select(recording => Burst(
                instrument.Photons[recording].Stream, chains[pass.ChainOf[recording]], PhotonInstrument.SharesOf(pass.Values[recording]),
                decoded[recording], stateOfNode)),
        ];
    }

    private static PhotonFit Burst(PhotonStream stream, Chain chain, double[] shares, PhotonNodes decoded, int[] stateOfNode)
    {
        (byte[] levels, byte[] states, float[] chances) =
            (new byte[stream.PhotonCount], new byte[stream.PhotonCount], new float[stream.PhotonCount]);
        ReadOnlySpan<PhotonChannel> channels = stream.Channels.Span;
        for (int photon = 0, used = 0; photon < channels.Length; photon++)
        {
            chances[photon] = float.NaN;
            if (channels[photon] <= PhotonChannel.Acceptor)
            {
                levels[photon] = (byte)((decoded.Nodes[used] % shares.Length) + 1);
                states[photon] = (byte)(stateOfNode[decoded.Nodes[used]] + 1);
                chances[photon] = decoded.Chances[used++];
            }
        }

        return new(stream, chain, shares, levels, states, chances);
    }
}
