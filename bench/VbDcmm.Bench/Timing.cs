using System.Diagnostics;

namespace VbDcmm.Bench;

internal static class Timing
{
    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Times the two in turn, so that both meet the same machine, and prints the ratio of their best times.</summary>
    public static void Compare(string what, Func<double> subject, string against, Func<double> yardstick, int rounds = 9)
    {
        double own = double.MaxValue, other = double.MaxValue;
        for (int round = 0; round < rounds; round++)
        {
            own = Math.Min(own, subject());
            other = Math.Min(other, yardstick());
        }

        Console.WriteLine($"  {what,-48} {own / other,6:F2} x {against} ({own:F3} s, {other:F3} s)");
    }
}
