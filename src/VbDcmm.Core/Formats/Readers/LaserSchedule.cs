using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>Which rows of a movie are a trace's frames, from the laser that lit each: 0 is the donor's, and 1 the acceptor's.</summary>
/// <param name="Lasers">The laser of each row.</param>
/// <param name="Main">The laser whose rows are the frames.</param>
/// <param name="Rows">The row of each frame, from the first under the main laser to the last.</param>
/// <param name="Cycle">The rows to a frame: more than one where the lasers take turns.</param>
internal sealed record LaserSchedule(double[] Lasers, double Main, int[] Rows, int Cycle)
{
    private const int DonorLaser = 0, AcceptorLaser = 1;

    public bool HasDonorLaser => Main == DonorLaser;

    public bool Alternates => Cycle > 1 && Lasers.Contains(AcceptorLaser);

    public int FirstFrame => Rows.FirstOrDefault() / Cycle;

    public IEnumerable<string> Notes
    {
        get
        {
            int others = Lasers.Count(laser => laser != Main);
            if (!HasDonorLaser)
            {
                yield return "The donor's laser was never on, so the acceptor itself is the signal. For FRET all the same, give -Excitation Continuous.";
            }

            if (others > 0 && !Alternates)
            {
                yield return Invariant($"{others} frame(s) under another laser were left out. To read them too, give -Excitation Continuous.");
            }
        }
    }

    public static LaserSchedule Of(double[] lasers)
    {
        double main = lasers.Where(laser => laser >= 0).DefaultIfEmpty().Min();
        int[] lit = [.. Enumerable.Range(0, lasers.Length).Where(row => lasers[row] == main)];
        int cycle = lit.Skip(1).Zip(lit, (row, before) => row - before).DefaultIfEmpty(0).Aggregate(CommonDivisor);
        cycle = Math.Max(1, cycle);
        int frames = lit.Length == 0 ? 0 : ((lit[^1] - lit[0]) / cycle) + 1;
        return new(lasers, main, [.. Enumerable.Range(0, frames).Select(frame => lit[0] + (frame * cycle))], cycle);
    }

    public double[] Times(double[] times) => [.. Rows.Select(row => times[row])];

    /// <summary>A value for each frame; missing where another laser was on.</summary>
    public double[] Lit(ReadOnlySpan<double> values) => Under(Main, values, firstRow: 0);

    /// <summary>For each frame, the value under the acceptor's laser in its turn.</summary>
    public double[] Direct(ReadOnlySpan<double> values) => Under(AcceptorLaser, values, firstRow: -(Rows[0] % Cycle));

    private static int CommonDivisor(int a, int b) => b == 0 ? a : CommonDivisor(b, a % b);

    private double[] Under(double laser, ReadOnlySpan<double> values, int firstRow)
    {
        var taken = new double[Rows.Length];
        for (int frame = 0; frame < taken.Length; frame++)
        {
            int start = Rows[frame] + firstRow;
            int row = Array.IndexOf(Lasers, laser, start, Math.Min(Cycle, Lasers.Length - start));
            taken[frame] = row < 0 ? double.NaN : values[row];
        }

        return taken;
    }
}
