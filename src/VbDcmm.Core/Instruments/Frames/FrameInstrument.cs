using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>Any instrument that gives one number at even times: a camera, a photon counter, a trap or an amplifier.</summary>
internal sealed class FrameInstrument : IInstrument
{
    public FrameInstrument(FrameSet set, FrameSetup setup)
    {
        (Set, Setup) = (set, setup);
        Noise = setup.Counts ? new CountNoise(set, setup) : new NormalNoise(set, setup);
        Parameters = [.. Noise.Parameters, .. setup.Blinks ? FrameArcs.BlinkParameters : []];
        Coefficients = [.. setup.Terms.Select(term => term.Coefficients)];
    }

    public FrameSet Set { get; }

    public FrameSetup Setup { get; }

    public INoise Noise { get; }

    public IReadOnlyList<Recording> Recordings => Set.Recordings;

    public int LevelCount => Setup.LevelCount;

    public double Resolution => Set.Resolution;

    public IReadOnlyList<Parameter> Parameters { get; }

    public IReadOnlyList<Coefficients> Coefficients { get; }

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps)
    {
        var arcs = new FrameArcs(Setup, Noise.BinSpacing, nodes, steps);
        return Set.VectorWidth switch
        {
            512 => new FrameLikelihood<Lanes512<float>, Lanes512<double>>(this, arcs),
            256 => new FrameLikelihood<Lanes256<float>, Lanes256<double>>(this, arcs),
            _ => new FrameLikelihood<Lanes128<float>, Lanes128<double>>(this, arcs),
        };
    }
}
