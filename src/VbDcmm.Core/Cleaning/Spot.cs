using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>A trace that is cropped and rid of what was given to subtract, and the history of its dyes if the edits need it.</summary>
internal sealed record Spot(TimeTrace Raw, TimeTrace Trace, DyeHistory? Dyes)
{
    /// <summary>Donor plus acceptor in the frames in which both dyes are lit.</summary>
    public double[] Light() => Intensity.Where(Intensity.Each(Dyes!.End, t => Trace.Donor![t] + Trace.Acceptor![t]), t => !Dyes.IsDark(t));

    /// <summary>The median of that light, above the spot's own background if it shows one.</summary>
    public double Brightness() => Light().Median() - (Dyes!.Background is var (donor, acceptor) ? donor + acceptor : 0);
}
