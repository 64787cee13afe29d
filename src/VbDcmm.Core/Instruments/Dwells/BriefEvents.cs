using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// A brief event is narrower at half amplitude than it really was. This gives it back its length, as behind a Gaussian filter
/// (Colquhoun and Sigworth, 1995), which a Bessel filter is close to.
/// </summary>
internal static class BriefEvents
{
    // In rise times: beyond this the two lengths agree.
    private const double LongestBrief = 2;

    private const int Points = 200;

    private static readonly double[] Lengths = [.. Enumerable.Range(0, Points + 2).Select(point => Solve(point * LongestBrief / Points))];

    /// <summary>The true length of an event that is so wide at half amplitude. Both are in rise times.</summary>
    public static double LengthOf(double width)
    {
        double place = width * Points / LongestBrief;
        return width >= LongestBrief ? width : Lengths[(int)place] + ((place % 1) * (Lengths[(int)place + 1] - Lengths[(int)place]));
    }

    /// <summary>Lengthens each passage that returns to the level that it came from, at the cost of its neighbours.</summary>
    public static List<Passage> Restore(List<Passage> passages, double riseTime)
    {
        double[] gains = [.. passages.Select((passage, i) =>
            i > 0 && i < passages.Count - 1 && passage.Place is not null && passages[i - 1].Place is int before && before == passages[i + 1].Place
                ? (riseTime * LengthOf(passage.Length / riseTime)) - passage.Length
                : 0)];
        List<Passage> restored = [];
        for (int i = 0; i < passages.Count; i++)
        {
            double start = i == 0 ? passages[0].Start : restored[^1].End;
            double end = i == passages.Count - 1 ? passages[i].End : passages[i].End + ((gains[i] - gains[i + 1]) / 2);
            restored.Add(passages[i] with { Start = start, End = Math.Max(start, end) });
        }

        return restored;
    }

    private static double Solve(double width)
    {
        double scale = Math.Sqrt(Math.PI) / 2;
        return Bisection.FindRoot(
            length => SpecialFunctions.Erf(scale * (width + length)) - SpecialFunctions.Erf(scale * (width - length)) - 1, 0, 2 * LongestBrief, 1e-9);
    }
}
