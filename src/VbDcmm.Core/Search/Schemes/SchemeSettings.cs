using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;

namespace VbDcmm.Search.Schemes;

/// <summary>How a recording's first node is chosen.</summary>
public enum FirstNode
{
    /// <summary>At equilibrium, unless the recordings clearly start otherwise or the scheme has none.</summary>
    Auto,

    /// <summary>By the scheme's equilibrium under the recording's conditions.</summary>
    Equilibrium,

    /// <summary>By chances that are fitted: for recordings that start with a jump in the conditions.</summary>
    Free,
}

internal sealed record SchemeSettings
{
    public FirstNode FirstNode { get; init; }

    /// <summary>The like, independent channels that each recording holds.</summary>
    public int ChannelCount { get; init; } = 1;

    /// <summary>Those of the channels' levels together that the recordings show.</summary>
    public Range ShownLevels { get; init; } = ..;

    /// <summary>Which level of a trace is shut, from 1 for the lowest signal; null for the end that is nearest zero.</summary>
    public int? ShutLevel { get; init; }

    /// <summary>Whether a scheme's levels may be turned round, so that its shut nodes lie on the shut level.</summary>
    public bool MayTurnScheme { get; init; }

    public InstrumentOptions Instrument { get; init; } = new();

    /// <summary>Whether all molecules have the same levels, even where their photons show that they differ.</summary>
    public bool SharedLevel { get; init; }

    /// <summary>The cap on passes for one start; 0 evaluates the guess.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>Random starts. If null, more for more parameters.</summary>
    public int? Restarts { get; init; }

    /// <summary>Whether higher tops are sought near the one that is reached.</summary>
    public bool Hops { get; init; } = true;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    public Workers Workers { get; init; } = new(1);

    public Action<string>? Progress { get; init; }

    /// <summary>The kinetics of a recording, from those of one channel.</summary>
    public IKinetics InPatch(IKinetics one) => ChannelCount == 1 ? one : new ChannelKinetics(one, ChannelCount, ShownLevels);

    /// <summary>The levels that so many channels of a scheme show together.</summary>
    public static int LevelCountOf(KineticScheme scheme, int channelCount) => (channelCount * (scheme.LevelCount - 1)) + 1;
}
