using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;

namespace VbDcmm.Cleaning;

/// <summary>Where a spot's light falls at once and for good, but not to darkness: one of several donors has bleached.</summary>
internal sealed record BleachStep(int Frame, double Before, double After)
{
    // The step leaves at most these shares of the light and of the donor channel. The first holds within so many frames, too.
    private const double MostLeft = 0.62, MostDonorLeft = 0.75;
    private const int Reach = 20;

    /// <summary>The steps among some lit segments, in order.</summary>
    public static BleachStep[] Find(Glow glow, Segment[] lit)
    {
        int cut = Intensity.BestStepDown(lit, segment => glow.Balanced(segment.Mean), Light.Frames, Intensity.ShortestStay);
        if (cut == 0)
        {
            return [];
        }

        double Level(Range part, double share = 0.5) => lit[part].Quantile(segment => glow.Balanced(segment.Mean), Light.Frames, share);
        double Donor(Range part) => lit[part].Quantile(segment => segment.Mean.Donor - glow.Floor.Donor, Light.Frames);
        double Near(int from) => Enumerable.Range(from, Reach)
            .Where(t => t >= 0 && t < glow.Dark.Length && !glow.Dark[t]).Select(glow.BalancedAt).Where(double.IsFinite).Median();
        var step = new BleachStep(lit[cut].Start, Level(..cut), Level(cut..));
        bool falls = step.After < MostLeft * step.Before && Donor(cut..) < MostDonorLeft * Donor(..cut);
        bool isSudden = Near(step.Frame) < MostLeft * Near(step.Frame - Reach);
        bool lasts = Level(cut.., share: 0.95) < Level(..cut, share: 0.05);
        return falls && isSudden && lasts ? [.. Find(glow, lit[..cut]), step, .. Find(glow, lit[cut..])] : [];
    }

    /// <summary>Whether it leads from about two usual molecules, or more, to one.</summary>
    public bool LeavesOne(double usual) => Before > Math.Sqrt(2) * usual && After > usual / Math.Sqrt(2);
}
