using MathNet.Numerics.Statistics;

namespace VbDcmm.Cleaning;

/// <summary>The time that one molecule is on a spot, without its end, and the dark frames that give its background.</summary>
internal sealed record Visit(int Start, int End, int[] Beside, Counts Background);

/// <summary>When a spot has a molecule with a lit donor: one that is there until it bleaches, or many that visit.</summary>
internal sealed class DonorHistory
{
    private readonly Visit[] visitAt;

    /// <param name="glow">When the spot is lit.</param>
    /// <param name="visited">Whether molecules come and go in its movie.</param>
    /// <param name="subtracted">Whether the background is known to be gone.</param>
    /// <param name="usual">The brightness of a usual spot of the movie, or 0.</param>
    /// <param name="acceptorAlive">A frame up to which the acceptor is known not to have bleached.</param>
    public DonorHistory(Glow glow, bool visited, bool subtracted, double usual, int? acceptorAlive)
    {
        (Glow, IsVisited, Usual) = (glow, visited, usual);
        int frameCount = glow.Dark.Length;
        (int Start, int End)[] stays = visited ? [.. glow.Stays().Where(glow.IsSudden)]
            : glow.Dye.End > 0 ? [(glow.Dye.Start, glow.EndOfTransfer())] : [];
        Visits = Array.ConvertAll(stays, stay =>
        {
            int[] beside = glow.FramesBeside(stay.Start, stay.End);
            Counts Own() => new(beside.Select(t => glow.Light.Donor[t]).Median(), beside.Select(t => glow.Light.Acceptor[t]).Median());
            return new Visit(stay.Start, stay.End, beside, subtracted ? default : beside.Length > 0 ? Own() : glow.Background);
        });
        Dark = new bool[frameCount];
        Array.Fill(Dark, true);
        visitAt = new Visit[frameCount];
        for (int i = 0; i < Visits.Length; i++)
        {
            glow.Dark.AsSpan(Visits[i].Start..Visits[i].End).CopyTo(Dark.AsSpan(Visits[i].Start));
            visitAt.AsSpan((i == 0 ? 0 : Visits[i].Start)..(i + 1 < Visits.Length ? Visits[i + 1].Start : frameCount)).Fill(Visits[i]);
        }

        End = Visits.LastOrDefault()?.End ?? 0;
        Segment[] lit = [.. glow.Light.Segments.Where(segment => !Dark[(segment.Start + segment.End) / 2])];
        Steps = visited ? [] : BleachStep.Find(glow, lit);
        Transfer = new(lit, frameCount, t => VisitAt(t).Background, glow.Light) { AliveAt = acceptorAlive };
    }

    public Glow Glow { get; }

    public bool IsVisited { get; }

    /// <summary>The brightness of a usual spot of the movie, or 0.</summary>
    public double Usual { get; }

    public Visit[] Visits { get; }

    /// <summary>The frames outside the stays, and the blinks within them.</summary>
    public bool[] Dark { get; }

    /// <summary>The frame after the last stay.</summary>
    public int End { get; }

    public BleachStep[] Steps { get; }

    public Transfer Transfer { get; }

    /// <summary>The stay that a frame is in or follows.</summary>
    public Visit VisitAt(int frame) => Visits.Length > 0 ? visitAt[frame] : new(0, 0, [], Glow.Floor);
}
