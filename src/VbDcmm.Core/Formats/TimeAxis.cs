using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats;

/// <summary>Which frame each row is, from a time column: a jump in time becomes missing frames.</summary>
/// <param name="Step">The time between frames in the column's own unit; null if there is no telling.</param>
/// <param name="Frames">The frame of each row; null if none is skipped.</param>
internal readonly record struct TimeAxis(double? Step, int[]? Frames)
{
    private const string Remedy = "If the file holds several traces give -TraceColumn; if its rows are in order and evenly spaced give -TimeColumn 0.";

    /// <summary>Steps of one and two units come of rounding if at least this share are long. Fewer must also come at even intervals.</summary>
    public const double LeastShareOfLongSteps = 0.15;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TimeAxis Of(RawTrace trace, string subject, ImportOptions options, List<string> warnings)
    {
        double[] time = trace.Time ?? [];
        int first = Array.FindIndex(time, double.IsFinite), last = Array.FindLastIndex(time, double.IsFinite);
        if (last <= first)
        {
            return default;
        }

        TimeGrid? grid = RoundedGrid(trace, options, warnings);
        double step = grid?.Step ?? UsualStep(time, first, subject, trace);
        var frames = new int[time.Length];
        int uneven = 0, jumps = 0;
        long added = 0;
        for (int row = 0, known = first; row < time.Length; row++)
        {
            if (row > first && double.IsFinite(time[row]))
            {
                double steps = grid?.Frames(time[row] - time[known], row - known) ?? (time[row] - time[known]) / step;
                double whole = Math.Max(Math.Round(steps), row - known);
                if (!(whole - (row - known) + added <= ReadLimits.GapFrames(time.Length)))
                {
                    throw new VbDcmmException(
                        "TimeJumpTooLong",
                        subject,
                        Invariant($"Time jumps from {time[known]} to {time[row]}, far more than the trace lasts."),
                        Remedy, trace.LineOf?.Invoke(row));
                }

                uneven += Math.Abs(steps - whole) > 0.3 ? 1 : 0;
                jumps += whole > row - known ? 1 : 0;
                added += (long)whole - (row - known);
                known = row;
            }

            frames[row] = (int)(row + added);
        }

        if (uneven > Math.Max(1, time.Length / 10))
        {
            throw new VbDcmmException(
                "UnevenTime", subject, Invariant($"{uneven} steps of its time column are no multiple of the usual one, {step:G4}."), Remedy);
        }

        if (uneven > 0)
        {
            warnings.Add(Invariant($"{uneven} step(s) of its time column are no multiple of the usual one, {step:G4}, and were rounded to whole frames."));
        }

        if (jumps > 0)
        {
            warnings.Add(Invariant($"Its time column jumps {jumps} time(s); the {added} frame(s) skipped are missing frames. ")
                + "If it is only rounded, give the true -FrameTime.");
        }

        // Nine digits shed the rounding of the subtractions, so that equal frame times compare equal.
        return new(double.Parse(Invariant($"{step:G9}"), System.Globalization.CultureInfo.InvariantCulture), added == 0 ? null : frames);
    }

    public double[] Spread(double[] rows)
    {
        if (Frames is null)
        {
            return rows;
        }

        var spread = new double[Frames[^1] + 1];
        Array.Fill(spread, double.NaN);
        for (int row = 0; row < rows.Length; row++)
        {
            spread[Frames[row]] = rows[row];
        }

        return spread;
    }

    /// <summary>The grid that the times were rounded from, where taking them as they stand would make up gaps or repeats.</summary>
    private static TimeGrid? RoundedGrid(RawTrace trace, ImportOptions options, List<string> warnings)
    {
        TimeUnit? unit = options.TimeUnit == TimeUnit.Auto ? trace.TimeUnit : options.TimeUnit;
        if (unit == TimeUnit.Frames || TimeGrid.Find(trace.Time) is not { } grid)
        {
            return null;
        }

        double? given = options.FrameTime / FrameTimes.Seconds(1, unit == TimeUnit.Auto ? TimeUnit.Seconds : unit);
        bool confirmed = given is { } step && Math.Abs(step - grid.Step) < Math.Min(Math.Abs(step - grid.Resolution), 0.005 * grid.Step);
        double units = grid.Step / grid.Resolution;
        if (confirmed || units > 2)
        {
            return grid;
        }

        if (units < 1)
        {
            warnings.Add(Invariant($"Its times repeat, and were read as even steps of {grid.Step:G6} that were rounded. ")
                + "If rows of one time are different molecules, give -TraceColumn; if not, -FrameTime.");
            return grid;
        }

        bool mayBeFrameNumbers = grid.Resolution == 1 && unit == TimeUnit.Auto;
        bool isLastDigit = double.IsInteger(Math.Round(Math.Log10(grid.Resolution), 3));
        bool mayBeDropped = units - 1 < LeastShareOfLongSteps && !(grid.IsRegular && isLastDigit);
        bool givenAsPrinted = given is { } own && Math.Abs((own / grid.Resolution) - 1) < 0.005;
        if (mayBeFrameNumbers || mayBeDropped || givenAsPrinted)
        {
            return null;
        }

        warnings.Add(Invariant($"Its times were read as even steps of {grid.Step:G6} that were rounded to {grid.Resolution:G6}. ")
            + "If frames were dropped instead, give their true -FrameTime.");
        return grid;
    }

    /// <summary>The mean of the single steps, which undoes the rounding of times such as 0.033, 0.067, 0.100.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double UsualStep(double[] time, int first, string subject, RawTrace trace)
    {
        var steps = new List<double>(time.Length);
        for (int row = first + 1, known = first; row < time.Length; row++)
        {
            if (time[row] <= time[known])
            {
                throw new VbDcmmException(
                    "TimeNotIncreasing", subject, Invariant($"Time goes from {time[known]} to {time[row]}."), Remedy, trace.LineOf?.Invoke(row));
            }

            if (double.IsFinite(time[row]))
            {
                steps.Add((time[row] - time[known]) / (row - known));
                known = row;
            }
        }

        // Sorting is most of the cost, and equal steps need none.
        ReadOnlySpan<double> all = CollectionsMarshal.AsSpan(steps);
        if (!all.ContainsAnyExcept(all[0]))
        {
            return all[0];
        }

        steps.Sort();
        double quartile = steps[(steps.Count - 1) / 4], sum = 0;
        int count = 0;
        foreach (double step in steps)
        {
            if (step >= 0.6 * quartile && step <= 1.6 * quartile)
            {
                sum += step;
                count++;
            }
        }

        return sum / count;
    }
}
