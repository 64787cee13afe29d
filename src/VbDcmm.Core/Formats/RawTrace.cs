using VbDcmm.Traces;

namespace VbDcmm.Formats;

/// <summary>A trace as its file stores it. The arrays are of one length, and NaN where a value is missing.</summary>
internal sealed record RawTrace
{
    /// <summary>What tells it from the other traces of its file; null for a file that holds one by design.</summary>
    public string? Label { get; init; }

    public string? Condition { get; init; }

    public double[]? Time { get; init; }

    /// <summary>The unit that the file states for <see cref="Time"/>; null if it states one that is not understood.</summary>
    public TimeUnit? TimeUnit { get; init; } = Formats.TimeUnit.Auto;

    /// <summary>Seconds per frame, where the file states it outright.</summary>
    public double? FrameTime { get; init; }

    /// <summary>Null if it is to be worked out from donor and acceptor.</summary>
    public double[]? Signal { get; init; }

    public double[]? Donor { get; init; }

    public double[]? Acceptor { get; init; }

    public double[]? DirectAcceptor { get; init; }

    public double[]? Idealized { get; init; }

    /// <summary>The line that a row came from, for errors.</summary>
    public Func<int, long>? LineOf { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Lays the rows on an even time axis and applies the user's settings.</summary>
    public TimeTrace ToTrace(string name, TraceContent content)
    {
        List<string> warnings = [.. content.Warnings, .. Warnings];
        double[] signal = Signal ?? Efficiency(Donor!, Acceptor!);
        if (signal.Length == 0)
        {
            warnings.Add("It has no frames.");
        }

        if (Label is not null && (Label.Contains('\ufffd') || (content.Encoding is { IsSingleByte: true } && !System.Text.Ascii.IsValid(Label))))
        {
            warnings.Add("The file is not Unicode, so letters in this name may be wrong. If they are, save it as UTF-8.");
        }

        var axis = TimeAxis.Of(this, Label is null ? content.Source : $"{content.Source} ({Label})", warnings);
        FrameSeries? Series(double[]? rows) => rows is null ? null : new(axis.Spread(rows));
        return new(name, Series(signal)!)
        {
            Source = content.Source,
            Condition = content.Options.Condition ?? Condition,
            FrameTime = FrameTimes.Choose(this, axis.Step, content.Options, warnings),
            Donor = Series(Donor),
            Acceptor = Series(Acceptor),
            DirectAcceptor = Series(DirectAcceptor),
            Idealized = Series(Idealized),
            Warnings = new([.. warnings]),
        };
    }

    private static double[] Efficiency(double[] donor, double[] acceptor)
    {
        var signal = new double[donor.Length];
        for (int t = 0; t < signal.Length; t++)
        {
            double ratio = acceptor[t] / (donor[t] + acceptor[t]);
            signal[t] = double.IsFinite(ratio) ? ratio : double.NaN;
        }

        return signal;
    }
}
