using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Dwells;

/// <summary>Idealises a trace by the crossings of half amplitude (Colquhoun and Sigworth, 1995). Times are in seconds.</summary>
internal sealed record HalfAmplitude(double? DeadTime = null, double? CriticalTime = null, bool Burst = false)
{
    /// <summary>With levels so many widths apart, noise makes an event that outlasts the rise time about once in 100,000 rise times.</summary>
    public const double ClearSeparation = 7;

    /// <summary>With less, the peaks of the levels merge, and no dead time keeps the noise out.</summary>
    public const double LeastSeparation = 4;

    // In rise times. Events under 0.54 never reach half amplitude, and just above that the noise decides whether they do.
    // A longer dead time is no safer: the filter joins brief events that an exact dead time would keep apart, and the error grows with it.
    private const double LeastDeadTime = 0.6;

    // The share of the long dwells that a false event may cut.
    private const double MostCut = 0.02;

    // Noise with this share of the steps' rise time is filtered already. Smoothing it would cost more events than it saves.
    private const double FilteredNoise = 0.5;

    // With less than this share, noise crosses the threshold many times in one step. A little smoothing ends that, and hardly slows the step.
    private const double RoughNoise = 0.4;

    // Smoothing with this share of the steps' rise time has slowed them by a quarter.
    private const double FeltSmoothing = 0.6;

    // Taking off a baseline must part the levels better by this factor.
    private const double DriftGain = 1.1;

    // Smoothing that leaves less than this share of the steps' height has begun to average bursts into a level of their own.
    private const double LeastHeight = 0.9;

    // Under this rise time, in samples, a crossing cannot be placed between two samples, and a dwell needs two of them.
    private const double SharpRise = 2;

    // Under this rise time, in samples, a filter cannot be told from none.
    private const double LeastBlur = 1.1;

    // The widths of the filters that are tried, in samples.
    private const double FirstWidth = 0.5, WidthRatio = 1.3, LastWidth = 64;

    /// <summary>The levels' values; empty to find them.</summary>
    public IReadOnlyList<double> Levels { get; init; } = [];

    /// <summary>From 1 for the lowest level.</summary>
    public int? ShutLevel { get; init; }

    public void Check()
    {
        DwellRule.Check(DeadTime, CriticalTime, Burst);
        Setting.Require(
            Levels.Count is 0 or (> 1 and <= SchemeDraft.LevelLimit) && Levels.All(double.IsFinite) && Levels.Distinct().Count() == Levels.Count,
            "Level",
            Invariant($"2 to {SchemeDraft.LevelLimit} different values of the signal, such as 0, -2.5"));
    }

    /// <summary>Whether given levels are only where to start, and move to the medians of their samples.</summary>
    public bool MovesLevels { get; init; }

    public DwellList Idealize(TimeTrace trace, CancellationToken cancellation = default)
    {
        Check();
        if (trace.FrameTime is null)
        {
            throw new VbDcmmException("NoFrameTime", trace.Name, "It has no frame time, and dwells are in seconds.", "Give -FrameTime, in seconds, on import.");
        }

        List<string> warnings = [];
        double[] signal = trace.Signal.Span.ToArray();
        if (MainsHum.Remove(signal, trace.FrameTime.Value) is var (cleaned, frequency))
        {
            signal = cleaned;
            warnings.Add(Invariant($"It has hum at {frequency} Hz, which was taken off."));
        }

        Crossings crossings = Resolve(signal, mayDrift: true, cancellation) ?? throw new VbDcmmException(
            "NoLevels",
            trace.Name,
            "No two levels stand clear of its noise, however it is smoothed.",
            "If its openings are few, give -Level, such as 0, -2.5. If it is too noisy for a threshold, fit the trace with Measure-KineticScheme.");
        DwellList list = ToList(trace, crossings, Reading.Of(crossings, trace.FrameTime.Value), [.. warnings, .. Doubts(crossings)]);
        return list.GroupCount > 0 ? list
            : throw new VbDcmmException("NoDwells", trace.Name, "No dwell starts in it.", "Check -Level, and that -DeadTime and -CriticalTime are in seconds.");
    }

    /// <summary>With one filter, one set of levels and one dead time for all; null if no threshold parts the levels.</summary>
    /// <param name="pieces">Traces with one frame time. Each has the frame at which its piece begins, and that piece's length.</param>
    /// <param name="signal">The pieces with no hum or drift, end to end, with a missing sample between two.</param>
    /// <param name="suits">Whether they are to be idealised at all.</param>
    /// <param name="cancellation">Stops the work.</param>
    public DwellList[]? IdealizeAlike((TimeTrace Trace, int Length)[] pieces, double[] signal, Func<Crossings, bool> suits, CancellationToken cancellation)
    {
        if (Resolve(signal, mayDrift: false, cancellation) is not { } all || !suits(all))
        {
            return null;
        }

        var reading = Reading.Of(all, pieces[0].Trace.FrameTime!.Value);
        var lists = new DwellList[pieces.Length];
        for (int place = 0, start = 0; place < pieces.Length; start += pieces[place++].Length + 1)
        {
            Crossings own = pieces.Length == 1 ? all : all with { Signal = all.Signal[start..(start + pieces[place].Length)] };
            lists[place] = ToList(pieces[place].Trace, own, reading, []);
        }

        return lists;
    }

    /// <summary>Adds an interval, or lengthens the last if it is on the same level.</summary>
    public static void Append(List<Interval> intervals, int level, double duration)
    {
        if (intervals is [.., var before] && before.Level == level)
        {
            intervals[^1] = before with { Duration = before.Duration + duration };
        }
        else
        {
            intervals.Add(new(level, duration));
        }
    }

    private static IEnumerable<string> Doubts(Crossings crossings) => new[]
    {
        crossings.IsLevelled ? "Its baseline drifts, and was taken off." : null,
        crossings.Smoothing > FeltSmoothing * crossings.RiseTime
            ? "It was smoothed for its noise, so its dead time is longer than its filter would need." : null,
        crossings.Separation < ClearSeparation
            ? Invariant($"Its levels are only {crossings.Separation:F1} widths of the noise apart, so its dwells are rough.") : null,
    }.OfType<string>();

    private DwellList ToList(TimeTrace trace, Crossings crossings, Reading reading, List<string> warnings)
    {
        (double frameTime, double supported) = (trace.FrameTime!.Value, reading.DeadTime);
        bool isSharp = crossings.RiseTime < SharpRise;
        double deadTime = DeadTime is not double given ? supported : isSharp ? DwellRule.BetweenSamples(given, frameTime) : given;
        if (deadTime < 0.9 * supported)
        {
            warnings.Add(
                Invariant($"Its filter and noise support a dead time of {supported:G3} s. With {deadTime:G3} s, some briefer events are missed or false."));
        }

        List<Passage> passages = isSharp
            ? crossings.Passages(interpolate: false)
            : BriefEvents.Restore(crossings.Passages(interpolate: true), crossings.RiseTime);
        IEnumerable<int> visits =
            passages.Where(passage => passage.Place >= 0 && passage.Place < crossings.Levels.Length).Select(passage => passage.Place!.Value);
        LevelOrder order = LevelOrder.Of(crossings.Levels, visits, ShutLevel, trace.Name, warnings);
        List<string> leftOut = [];

        // Noise too strays beyond the outer levels, but not for as long as it takes to reach another.
        double shortestExcursion = Math.Max(deadTime / frameTime, 2 * crossings.RiseTime);
        List<Interval> intervals =
            Intervals(passages, order, shortestExcursion, leftOut).ConvertAll(one => one with { Duration = one.Duration * frameTime });
        intervals.Insert(0, new(0, trace.FirstFrame * frameTime));
        DwellList list = new DwellRule(deadTime, CriticalTime, Burst).Apply(trace.Name, intervals, cutAtEnds: true);
        int missing = crossings.Signal.AsSpan().Count(double.NaN);
        return list with
        {
            Source = trace.Source,
            Condition = trace.Condition,
            Replicate = trace.Replicate,
            Variables = trace.Variables,
            FrameTime = isSharp ? frameTime : null,
            RiseTime = crossings.RiseTime * frameTime,
            Blur = reading.Blur is null ? null : order.FromShut(reading.Blur),
            BeyondTime = frameTime * (intervals.Skip(1).Where(one => one.Level == 0).Sum(one => Math.Round(one.Duration / frameTime)) - missing),
            Amplitudes = order.Amplitudes,
            Omissions = new([.. leftOut, .. list.Omissions]),
            Warnings = new([.. warnings, .. leftOut]),
        };
    }

    /// <summary>
    /// In samples. Filtered noise stays beyond u widths for w rise times about 0.28 exp(-u^2 (1/2 + pi w^2 / 8)) times a rise time.
    /// The dead time lets that cut few of the long dwells, but asks for no less than one rise time gives at the clear separation.
    /// </summary>
    private static double ShortestEvent(Crossings crossings)
    {
        const double Curvature = Math.PI / 8, Attempts = 0.28;
        double strictest = (0.5 + Curvature) * Math.Pow(ClearSeparation / 2, 2);
        double exponent = Math.Min(strictest, Math.Log(Attempts * LongDwell(crossings) / crossings.RiseTime / MostCut));
        double width = Math.Sqrt(Math.Max(0, (exponent / Math.Pow(crossings.Separation / 2, 2)) - 0.5) / Curvature);
        return crossings.RiseTime * Math.Max(LeastDeadTime, BriefEvents.LengthOf(width));
    }

    /// <summary>In samples: the mean length of the dwell that a sample lies in, with all events that may be noise passed over.</summary>
    private static double LongDwell(Crossings crossings)
    {
        List<Interval> intervals = crossings.Passages(interpolate: false).ConvertAll(passage => new Interval(passage.Place + 2 ?? 0, passage.Length));
        ValueList<double> dwells = new DwellRule(crossings.RiseTime).Apply("", intervals, cutAtEnds: false).Durations;
        return dwells.Count == 0 ? crossings.RiseTime : dwells.Sum(dwell => dwell * dwell) / dwells.Sum();
    }

    /// <summary>To two digits, so that like records share a dead time.</summary>
    private static double Rounded(double time) => double.Parse(Invariant($"{time:G2}"), System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>In samples. An excursion beyond the levels is a gap, or if it is brief part of the nearest level.</summary>
    private static List<Interval> Intervals(List<Passage> passages, LevelOrder order, double shortestExcursion, List<string> leftOut)
    {
        List<Interval> intervals = [];
        Dictionary<string, (int Count, double Samples)> gaps = [];
        int top = order.Amplitudes.Count;
        foreach (Passage passage in passages)
        {
            int number = passage.Place is int place ? order.NumberOf(place) : 0;
            string? reason = passage.Place is null ? "are missing."
                : passage.Length < shortestExcursion ? null
                : number == 0 ? "lie on the far side of the shut level, and are left out. If shut is another level, give -ShutLevel."
                : number > top ? "lie beyond the last level, as openings of a further channel do, and are left out. To keep them, give -Level one more value."
                : null;
            int level = reason is null ? Math.Clamp(number, 1, top) : 0;
            if (reason is not null)
            {
                gaps[reason] = (gaps.GetValueOrDefault(reason).Count + 1, gaps.GetValueOrDefault(reason).Samples + passage.Length);
            }

            Append(intervals, level, passage.Length);
        }

        leftOut.AddRange(gaps.Select(gap => Invariant($"{gap.Value.Samples:F0} sample(s) in {gap.Value.Count} place(s) {gap.Key}")));
        return intervals;
    }

    private static bool NeedsNoMore(Crossings crossings)
    {
        if (crossings.Separation < LeastSeparation || crossings.RiseTime < SharpRise)
        {
            return crossings.Separation >= ClearSeparation;
        }

        double smoothness = crossings.ToBlur(1).NoiseRise / crossings.RiseTime;
        return crossings.Separation >= ClearSeparation ? smoothness > RoughNoise : crossings.Smoothing == 0 && smoothness > FilteredNoise;
    }

    /// <summary>Smooths no more than it takes to part the levels; null if nothing does.</summary>
    private Crossings? Resolve(double[] signal, bool mayDrift, CancellationToken cancellation)
    {
        Crossings? best = null;
        double? height = null;
        double widest = Math.Min(LastWidth, signal.Length / 100.0);
        for (double width = 0; width <= widest; width = Math.Max(FirstWidth, width * WidthRatio))
        {
            cancellation.ThrowIfCancellationRequested();
            var current = SmoothedCurrent.Of(signal, width);
            if (current.Noise == 0)
            {
                break;
            }

            Crossings? plain = Measure(current), levelled = mayDrift ? Measure(current.Levelled()) : null;
            Crossings? found = levelled?.Separation > DriftGain * (plain?.Separation ?? 0) ? levelled with { IsLevelled = true } : plain;
            found = found is null ? null : found with { Smoothing = width * Crossings.RisePerWidth };
            if (found?.Height < LeastHeight * height)
            {
                break;
            }

            height ??= found?.Separation >= LeastSeparation ? found.Height : null;
            best = found?.Separation > (best?.Separation ?? 0) ? found : best;
            if (best is not null && NeedsNoMore(best))
            {
                break;
            }
        }

        return best?.Separation >= LeastSeparation ? best : null;
    }

    private Crossings? Measure(SmoothedCurrent current)
    {
        double[]? Found(IEnumerable<double> values, double width) =>
            Peaks.Of(values, width).Where(peak => peak.IsClear).Select(peak => peak.Place).Order().ToArray() is [_, _, ..] places ? places : null;

        // Where dwells are as brief as the noise's memory, the steps swell its first estimate, and their flanks fill the dips.
        double[] levels = Levels.Count > 0 ? [.. Levels.Order()]
            : Found(current.Independent(), current.Noise / 2) ?? Found(current.Independent(), current.Noise / 8)
            ?? Found(current.Plateaus(), current.Noise / 2) ?? [];
        if (levels.Length is < 2 or > SchemeDraft.LevelLimit)
        {
            return null;
        }

        // A fit of the frames draws the level of brief events far inwards, so its levels move twice.
        levels = MovesLevels ? Crossings.Measure(current.Values, levels, held: false).LevelsInStep() : levels;
        return Crossings.Measure(current.Values, levels, held: Levels.Count > 0 && !MovesLevels);
    }

    /// <summary>What a signal supports: the shortest dead time in seconds, and its filter and noise if they can be measured.</summary>
    private sealed record Reading(double DeadTime, Blur? Blur)
    {
        public static Reading Of(Crossings crossings, double frameTime) => new(
            crossings.RiseTime < SharpRise ? DwellRule.BetweenSamples(SharpRise * frameTime, frameTime) : Rounded(ShortestEvent(crossings) * frameTime),
            crossings.RiseTime < LeastBlur ? null : crossings.ToBlur(frameTime));
    }
}
