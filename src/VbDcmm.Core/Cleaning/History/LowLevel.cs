using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Cleaning;

/// <summary>
/// What it means when the molecules of one condition are as low as no transfer. Blinks are rare, and lie just where bleached acceptors
/// do. A real level is visited often, or lies a little higher; then only a last stay far longer than the other visits is bleaching.
/// </summary>
internal sealed class LowLevel
{
    // Blinks fill less than this share of the time. With more than the second, their masking can move a rate, so the user is told.
    private const double MostBlinking = 0.15, NotableBlinking = 0.05;

    // That is judged on the share of the molecules that are there most, so that a few with long blinks do not decide.
    private const double FewestVisiting = 1.0 / 3;

    // A molecule that comes back so often is not just blinking for long.
    private const int ManyReturns = 5;

    // A last stay is long if a visit lasts as long with this chance. Acceptors bleach if the second share of the last stays are long.
    private const double Improbable = 0.02, LeastLong = 0.3;

    private readonly NoTransfer dark;
    private readonly int visitCount;
    private readonly double dwell, share, bleachOdds;
    private readonly Plateau? visited;

    public LowLevel(IReadOnlyList<Transfer> spots, NoTransfer dark)
    {
        this.dark = dark;
        (Transfer Spot, Dye Dye)[] followed = [.. spots.Select(spot => (spot, spot.Follow(dark.Level, dark.Spread)))];
        (int Frames, Plateau? Inside)[] visits = [.. followed.SelectMany(one => one.Spot.Returns(one.Dye))];
        if (visits.Length == 0)
        {
            return;
        }

        // Where dwells differ between molecules, a trace ends in a long one more often than their mean suggests.
        double frames = visits.Sum(visit => (double)visit.Frames);
        (visitCount, dwell) = (visits.Length, Math.Max(frames / visits.Length, visits.Sum(visit => Math.Pow(visit.Frames, 2)) / frames / 2));
        share = followed.Where(one => one.Dye.End > 0).Select(one => one.Spot.ShareOfReturns(one.Dye)).Quantile(share => share, _ => 1, 1 - FewestVisiting);
        visited = visits.Select(visit => visit.Inside).OfType<Plateau>().ToArray() is [_, ..] inside ? Transfer.Pool(inside) : null;
        int[] tails = [.. followed.Where(one => one.Dye.Bleach > 0).Select(one => one.Dye.TailLength)];
        int longTails = tails.Count(tail => Chance(tail) < Improbable);
        double error = Math.Sqrt(Math.Pow(visited?.Error ?? 0, 2) + (dark.Spread * dark.Spread / Math.Min(visitCount, spots.Count)));
        IsReal = share > MostBlinking || (dark.IsKnown && visited?.Level - dark.Level > Math.Max(dark.Spread, 3 * error));
        bool endsAsUsual = longTails < LeastLong * tails.Length && frames > LeastLong * tails.Sum(tail => (double)tail);
        IsMistaken = endsAsUsual || (IsReal && dark.Level > NoTransfer.Usual);
        bleachOdds = endsAsUsual ? 0 : (double)longTails / visitCount;
    }

    public bool IsReal { get; }

    /// <summary>Whether the supposed dark level may be only a real one: molecules leave it again, and their last stays are like the others.</summary>
    public bool IsMistaken { get; }

    public string? Warning => IsReal
        ? Invariant($"{visitCount} visit(s) to FRET {visited?.Level ?? dark.Level:F2} were kept as a real level, though a dark acceptor is about as low. ")
            + "If a dye is dark there, crop with -Start and -End, or give -SelectionPath a sorting from Show-TimeTrace."
        : share > NotableBlinking
        ? Invariant($"{visitCount} visit(s) to FRET {visited?.Level ?? dark.Level:F2} were taken for acceptor blinks, and they are many. ")
            + "A real level that low looks the same. To keep them, give -TrimBleach -AutoBackground -AutoCorrect in place of -Clean, and no -MaskBlink."
        : null;

    /// <summary>Whether the level is real for one molecule: it is for all, or this one is there much, and comes back to it or outlives it.</summary>
    public bool IsRealFor(Transfer spot, Dye acceptor) =>
        IsReal || (spot.ShareOfReturns(acceptor) > MostBlinking && (spot.AliveAt >= acceptor.End - 1 || spot.Returns(acceptor).Count() >= ManyReturns));

    /// <summary>Whether a last stay on the level is a bleached acceptor.</summary>
    public bool IsBleaching(Transfer spot, Dye acceptor)
    {
        if (!IsReal || acceptor.Bleach is null)
        {
            return acceptor.Bleach is not null;
        }

        double Misfit(double level) => spot.Last is { } last ? Math.Pow(last.Level - level, 2) / (Math.Pow(last.Error, 2) + Math.Pow(dark.Spread, 2)) / 2 : 0;
        return Math.Log(bleachOdds / Chance(acceptor.TailLength)) + Misfit(Math.Max(dark.Level, visited?.Level ?? 0)) - Misfit(dark.Level) > 0;
    }

    /// <summary>That a visit lasts so long, if its rate is known only from the other visits.</summary>
    private double Chance(int frames) => Math.Max(1e-300, Math.Pow(1 + (frames / (visitCount * dwell)), -visitCount));
}
