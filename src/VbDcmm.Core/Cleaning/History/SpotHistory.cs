using System.Runtime.InteropServices;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>What a spot shows in one frame.</summary>
internal enum Shows : byte
{
    BothDyes,
    DonorAlone,
    Darkness,
    OtherLaser,
    SecondMolecule,
}

/// <summary>What one spot shows, frame by frame. Frames count from the start of the trace as it is.</summary>
internal sealed class SpotHistory
{
    private readonly Shows[] shows;

    /// <param name="donor">When a molecule is there.</param>
    /// <param name="acceptorDark">The frames in which the acceptor is dark.</param>
    /// <param name="acceptorBleach">Where it bleaches, if it does.</param>
    /// <param name="otherLaser">The frames that give no FRET, if any.</param>
    public SpotHistory(DonorHistory donor, bool[] acceptorDark, int? acceptorBleach, bool[]? otherLaser)
    {
        (Donor, AcceptorDark, AcceptorBleach) = (donor, acceptorDark, acceptorBleach);
        shows = new Shows[acceptorDark.Length];
        for (int t = 0; t < shows.Length; t++)
        {
            shows[t] = otherLaser?[t] == true ? Shows.OtherLaser
                : donor.Dark[t] ? Shows.Darkness
                : acceptorDark[t] || t >= acceptorBleach ? Shows.DonorAlone
                : Shows.BothDyes;
        }

        // One molecule is left after a step down, if it still shows both dyes.
        int alone = donor.Steps.LastOrDefault(step => step.LeavesOne(donor.Usual) && Count(Shows.BothDyes, step.Frame) >= Intensity.ShortestStay)?.Frame ?? 0;
        shows.AsSpan(0, alone).Fill(Shows.SecondMolecule);
        DonorBleach = Count(Shows.Darkness, donor.End) > 0 ? donor.End : null;
        BleachSteps = donor.Steps.Length + (DonorBleach > 0 ? 1 : 0);

        // Blinks at the ends of one molecule's life stay, as missing frames.
        bool IsInside(Shows frame) => frame == Shows.BothDyes || (!donor.IsVisited && frame is Shows.DonorAlone or Shows.Darkness);
        int life = Math.Min(donor.End, acceptorBleach ?? shows.Length);
        life -= life > 0 && life < shows.Length && shows[life - 1] != Shows.BothDyes ? 1 : 0;
        End = Array.FindLastIndex(shows[..life], IsInside) + 1;
        Start = Math.Max(0, Array.FindIndex(shows, 0, End, IsInside));
        Usable = [.. Enumerable.Range(Start, End - Start).Where(t => shows[t] == Shows.BothDyes && !double.IsNaN(donor.Glow.Light.Donor[t]))];
    }

    public DonorHistory Donor { get; }

    public bool[] AcceptorDark { get; }

    public int? DonorBleach { get; }

    public int? AcceptorBleach { get; }

    /// <summary>The steps by which the spot's light falls for good.</summary>
    public int BleachSteps { get; }

    /// <summary>The first frame to keep.</summary>
    public int Start { get; }

    /// <summary>The frame after the last to keep.</summary>
    public int End { get; }

    /// <summary>The frames that show one molecule with both dyes lit.</summary>
    public int[] Usable { get; }

    /// <summary>The background of the directly excited acceptor, if the acceptor was judged by that channel.</summary>
    public double? DirectFloor { get; init; }

    public bool HasDirect => DirectFloor is not null;

    /// <summary>A last level that was kept, but may be a bleached acceptor.</summary>
    public Plateau? Doubtful { get; init; }

    public string? Doubt => Doubtful is null ? null
        : Invariant($"It ends with {Doubtful.Frames} frames at FRET {Doubtful.Level:F2}. They may be a real level or a bleached acceptor, and were kept.");

    public Shows this[int frame] => shows[frame];

    public int Count(Shows kind, int from = 0) => MemoryMarshal.AsBytes(shows.AsSpan(from)).Count((byte)kind);

    /// <summary>The stretches between <see cref="Start"/> and <see cref="End"/> in which either dye is dark.</summary>
    public int BlinkCount() => Intensity.Runs(End, t => t >= Start && shows[t] is Shows.DonorAlone or Shows.Darkness).Count();
}
