using System.Globalization;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>
/// An SCN record as frames: the signal is each interval's amplitude, the idealisation is 0 for shut and 1 for open, and an unusable
/// interval is a gap.
/// </summary>
internal sealed class ScnFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.Scn;

    public bool Recognizes(TraceContent content) => ScnFile.Recognizes(content);

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        var file = ScnFile.Read(content);

        // The rate is stored with seven digits.
        double frameTime = content.Options.FrameTime
            ?? (file.SampleRate is { } rate ? double.Parse(Invariant($"{1 / rate:G6}"), CultureInfo.InvariantCulture) : throw content.Fault(
            "NoFrameTime", "It has no sampling rate, so its intervals cannot become frames.",
                "Read it with Import-DwellList, or give -FrameTime, in seconds."));
        double frames = Math.Round(file.Durations.Sum() / frameTime);
        long limit = ReadLimits.DwellFrames(file.Durations.Length);
        if (!(frames <= limit))
        {
            throw content.Fault("LimitExceeded", Invariant($"It would have more than {limit:N0} frames."),
                "Read it with Import-DwellList, or give a longer -FrameTime.");
        }

        // Rounding the ends, and not the durations, keeps the record's length.
        (double[] signal, double[] open) = (new double[(int)frames], new double[(int)frames]);
        double time = 0;
        int start = 0, lost = 0;
        for (int i = 0; i < file.Durations.Length; i++)
        {
            time += file.Durations[i];
            int end = (int)Math.Min(Math.Round(time / frameTime), frames);
            signal.AsSpan(start..end).Fill(file.Unusable[i] ? double.NaN : file.Amplitudes[i]);
            open.AsSpan(start..end).Fill(file.Unusable[i] ? double.NaN : file.Amplitudes[i] == 0 ? 0 : 1);
            lost += end == start ? 1 : 0;
            start = end;
        }

        string note = Invariant(
            $"Its {file.Durations.Length} intervals were laid on frames, and {lost} fell between two. Import-DwellList keeps their exact durations.");
        return [new() { Signal = signal, SignalUnit = "pA", Idealized = open, IsIdealized = true, FrameTime = frameTime, Warnings = [note] }];
    }
}
