using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>One molecule's photons, each with its most probable level and state.</summary>
public sealed class PhotonFit : IMember
{
    /// <param name="stream">The photons.</param>
    /// <param name="chain">This molecule's. Its nodes are numbered state by state, and the levels rise.</param>
    /// <param name="shares">The acceptor's share of the molecule's own photons, on each level.</param>
    /// <param name="levels">Kept, not copied, as are the next two.</param>
    /// <param name="states">Each photon's state.</param>
    /// <param name="probabilities">Of each photon's level.</param>
    internal PhotonFit(PhotonStream stream, Chain chain, double[] shares, byte[] levels, byte[] states, float[] probabilities)
    {
        (Stream, Chain, Shares) = (stream, chain, shares);
        (LevelPath, StatePath, LevelProbability) = (new(levels), new(states), new(probabilities));
    }

    /// <summary>The stream's name.</summary>
    public string Name => Stream.Name;

    /// <summary>The stream's condition.</summary>
    public string? Condition => Stream.Condition;

    /// <summary>The photons.</summary>
    public PhotonStream Stream { get; }

    /// <summary>The number of photons, in all channels.</summary>
    public int PhotonCount => Stream.PhotonCount;

    /// <summary>The efficiency of all its photons together.</summary>
    public double Efficiency => Stream.Efficiency;

    /// <summary>The FRET efficiency of each level, rising.</summary>
    public ValueList<double> Levels => new(Array.ConvertAll(Shares, Stream.Corrections.EfficiencyOf));

    /// <summary>With three colours: on each level, the second acceptor's share of the photons of both acceptors.</summary>
    public ValueList<double> SecondAcceptorShares { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each photon's level, from 1; 0 for one that did not come under the donor's laser, or came while the acceptor was dark.</summary>
    public PhotonSeries<byte> LevelPath { get; }

    /// <summary>Each photon's hidden state, from 1; 0 where the level is.</summary>
    public PhotonSeries<byte> StatePath { get; }

    /// <summary>How probable each photon's level is.</summary>
    public PhotonSeries<float> LevelProbability { get; }

    /// <summary>The changes of level in its path. Brief stays are missed here, although the rates allow for them.</summary>
    public int TransitionCount => Steps().Count(step => Changes(LevelPath, step));

    /// <summary>The changes of state in its path.</summary>
    public int SwitchCount => Steps().Count(step => Changes(StatePath, step));

    ValueList<string> IAnalysisResult.Warnings => ValueList<string>.Empty;

    IRecording IMember.Recording => Stream;

    internal Chain Chain { get; }

    internal double[] Shares { get; }

    /// <summary>Level by level, each dye's share in a recoloured copy. Like the chain, they have any bias from the levels' brightness.</summary>
    internal double[] DyeShares { get; init; } = [];

    internal bool HasDarkPhotons => LevelPath.Span.Count((byte)0) > PhotonCount - Stream.DonorLaserCount;

    internal int StateCount => Chain.Size / Shares.Length;

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>The other laser's photons make no gap.</summary>
    List<Sojourn> IMember.Sojourns()
    {
        int[] fitted = [.. Steps().Select(step => step.To)];
        double TimeAt(int place) => Stream.Ticks[fitted[Math.Min(place, fitted.Length - 1)]] * Stream.Tick;
        return Sojourn.Runs(Array.ConvertAll(fitted, photon => LevelPath[photon]), Array.ConvertAll(fitted, photon => StatePath[photon]), TimeAt);
    }

    IMember IMember.Renumbered(Renumbering numbers)
    {
        int n = Shares.Length;
        int[] nodes = [.. numbers.Order.SelectMany(state => Enumerable.Range(state * n, n))];
        return new PhotonFit(Stream, Chain.Reordered(nodes), Shares, [.. LevelPath], numbers.Apply(StatePath.Span), [.. LevelProbability])
        {
            SecondAcceptorShares = SecondAcceptorShares,
            DyeShares = DyeShares,
        };
    }

    private static bool Changes(PhotonSeries<byte> path, (int From, int To) step) => step.From >= 0 && path[step.From] != path[step.To];

    /// <summary>Each fitted photon, after the one before it; the first comes after -1.</summary>
    private IEnumerable<(int From, int To)> Steps()
    {
        for (int photon = 0, last = -1; photon < LevelPath.Count; photon++)
        {
            if (LevelPath[photon] > 0)
            {
                yield return (last, photon);
                last = photon;
            }
        }
    }
}
