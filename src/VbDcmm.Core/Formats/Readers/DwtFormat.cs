using System.Text.RegularExpressions;
using VbDcmm.Formats.Delimited;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>
/// QuB's dwell lists: for each segment a heading, then rows of class and duration in ms. The class is the signal, and -1 or the dark
/// class a gap.
/// </summary>
internal sealed partial class DwtFormat : ITraceFormat
{
    /// <summary>SPARTAN's models start with a class for dark frames, at a FRET of 0.01.</summary>
    public const double DarkFret = 0.01;

    public TraceFormat Format => TraceFormat.Dwt;

    public bool Recognizes(TraceContent content) => content.HeadText.Contains("Dwells:", StringComparison.OrdinalIgnoreCase)
        && Heading().IsMatch(content.HeadText);

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        List<Segment> segments = Segments(content, needsSampling: true);
        long limit = ReadLimits.DwellFrames(segments.Sum(segment => segment.Dwells.Count));
        if (segments.Sum(segment => segment.Dwells.Sum(segment.Frames)) > limit)
        {
            throw ReadLimits.Exceeded(content.Source, "frames", limit);
        }

        var series = new NamedSeries(content);
        return series.Each(segments, segment =>
        {
            RequireWhole(segment, content);
            double? missing = content.Options.MissingValue ?? (HasDarkClass(segment.Means) ? 0 : null);
            var path = new double[(int)segment.Dwells.Sum(segment.Frames)];
            int at = 0;
            foreach ((double level, double frames) in segment.Dwells.Select(dwell => (dwell.Class, segment.Frames(dwell))))
            {
                Array.Fill(path, level < 0 || level == missing ? double.NaN : level, at, (int)frames);
                at += (int)frames;
            }

            List<string> warnings = [];
            if (segment.Dwells.Count(dwell => segment.Frames(dwell) == 0) is > 0 and var lost)
            {
                warnings.Add(Invariant($"{lost} of its dwells last less than half a frame, and were left out."));
            }

            if (missing is not null && content.Options.MissingValue is null && segment.Dwells.Any(dwell => dwell.Class == 0))
            {
                warnings.Add("Its class 0 is at a FRET of about 0, and was taken as dark, so those frames are missing. "
                    + "If it is a level, give -MissingValue None; if not, -MissingValue 0.");
            }

            return series.Trace([("class", path)]) with
            {
                Label = segment.Number,
                Idealized = path,
                IsIdealized = true,
                FrameTime = segment.Sampling / 1000,
                Warnings = warnings,
            };
        }).Select(trace => segments.Count == 1 ? trace with { Label = null } : trace);
    }

    /// <summary>The shut class of a channel is near 0 too, but its open classes are seldom several and all below 1.</summary>
    public static bool HasDarkClass(double[] means) => means is [var first, _, ..]
        && (Math.Abs(first - DarkFret) < 1e-6 || (means.Length > 2 && Math.Abs(first) <= 2 * DarkFret && means.Skip(1).All(mean => mean > first && mean < 1)));

    /// <summary>"ClassCount: k" is followed by each class's mean and standard deviation.</summary>
    private static double[] Means(string heading)
    {
        int at = heading.IndexOf("ClassCount:", StringComparison.OrdinalIgnoreCase);
        string[] cells = at < 0 ? [] : heading[at..].Split([' ', '\t', ';', '"'], StringSplitOptions.RemoveEmptyEntries);
        return [.. cells.Skip(2).Where((_, i) => i % 2 == 0).Select(cell => Number(cell.Trim(',')))];
    }

    public static void RequireWhole(Segment segment, TraceContent content)
    {
        if (segment.Dwells.Count != segment.Claimed)
        {
            throw content.Damaged(Invariant($"Its heading claims {segment.Claimed} dwells, but {segment.Dwells.Count} follow."));
        }
    }

    public static List<Segment> Segments(TraceContent content, bool needsSampling)
    {
        List<Segment> segments = [];
        using LineReader reader = content.OpenLines();
        while (reader.TryRead(out ReadOnlySpan<char> span))
        {
            string line = span.ToString();
            if (line.Contains(':') && Heading().Match(line) is { Success: true } heading)
            {
                Group stated = heading.Groups[3];
                double? sampling = stated.Success ? Number(stated.Value) : !needsSampling ? null : 1000 * content.Options.FrameTime ?? throw content.Fault(
                    "NoFrameTime", "It does not say how long a frame is, so its dwells cannot become frames.", "Give -FrameTime, in seconds.", reader.Number);
                sampling = sampling is null or > 0 ? sampling : throw content.Damaged("Its sampling time is not a positive number.", reader.Number);
                segments.Add(new(heading.Groups[1].Value, Number(heading.Groups[2].Value), sampling, Means(line), []));
            }
            else if (segments.Count > 0 && !Dialect.IsEmptyRow(line) && !Dialect.IsComment(line))
            {
                string[] cells = line.Split([' ', '\t', ';', '|', '"'], StringSplitOptions.RemoveEmptyEntries);
                cells = [.. cells.Select(cell => cell.Trim(',')).Where(cell => cell.Length > 0)];
                double[] row = [.. (cells is [var joined] ? joined.Split(',') : cells).Select(Number)];
                segments[^1].Dwells.Add(row is [var level, >= 0 and var duration] && double.IsInteger(level)
                    ? (level, duration)
                    : throw content.Fault("InvalidNumber", "It is not a class and a duration.", "Mend the line.", reader.Number));
            }
        }

        return segments.Count > 0 ? segments : throw content.Damaged("It has no line like 'Segment: 1 Dwells: 20'.");
    }

    private static double Number(string cell)
    {
        NumberText.Parse(cell, cell.Contains('.') ? '.' : ',', out double value);
        return value;
    }

    [GeneratedRegex(@"Segment:\W*([0-9]+)\W+Dwells:\W*([0-9]+)(?:[^\r\n]*?Sampling ?\(ms\):[\s,;""]*([^\s;""]*[^\s,;""]))?",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking)]
    private static partial Regex Heading();

    public sealed record Segment(string Number, double Claimed, double? Sampling, double[] Means, List<(double Class, double Milliseconds)> Dwells)
    {
        public double Frames((double Class, double Milliseconds) dwell) => Math.Round(dwell.Milliseconds / Sampling!.Value, MidpointRounding.AwayFromZero);
    }
}
