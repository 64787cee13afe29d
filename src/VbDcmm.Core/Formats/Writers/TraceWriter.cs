using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Writers;

/// <summary>Writes traces as they come. A file appears only once it is whole.</summary>
internal abstract class TraceWriter(CancellationToken cancellation) : IDisposable
{
    /// <summary>What the format could not hold, in sentences for the user.</summary>
    public List<string> Warnings { get; } = [];

    protected CancellationToken Cancellation => cancellation;

    public static ExportFormat FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" => ExportFormat.Csv,
        ".dat" => ExportFormat.Hammy,
        ".json" or ".zip" => ExportFormat.OpenFret,
        ".dwt" => ExportFormat.Dwt,
        _ => throw new VbDcmmException(
            "UnknownFormat", path, "Its extension names no format.", "End it in .csv, .dat, .json, .json.zip or .dwt, or give -Format."),
    };

    /// <summary>A writer of a format that keeps all traces in one file.</summary>
    public static TraceWriter Open(ExportFormat format, string path, bool overwrite, CancellationToken cancellation = default) => format switch
    {
        ExportFormat.Csv => new CsvTraceWriter(path, overwrite, cancellation),
        ExportFormat.OpenFret => new OpenFretWriter(path, overwrite, cancellation),
        _ => new DwtWriter(path, overwrite, cancellation),
    };

    /// <summary>A filtered trace as a trace whose idealised signal is the mean of each frame's level.</summary>
    public static TimeTrace Idealize(FilteredTrace filtered) =>
        filtered.Trace with { Idealized = new([.. filtered.LevelPath.Select(level => level == 0 ? double.NaN : filtered.Levels[level - 1])]) };

    /// <summary>A <see cref="VbDcmmException"/> refuses this trace alone, before anything of it is written.</summary>
    public abstract void Add(TimeTrace trace);

    public virtual void Add(FilteredTrace filtered) => Add(Idealize(filtered));

    /// <summary>Puts the files in place, and returns their paths.</summary>
    public abstract IReadOnlyList<string> Commit();

    public abstract void Dispose();

    /// <summary>Fifteen digits shed the rounding of the product, so that 3 x 0.1 is 0.3.</summary>
    protected static string Time(double count, double step) => FormattableString.Invariant($"{count * step:G15}");

    protected static void RequireFrames(TimeTrace trace)
    {
        if (trace.FrameCount == 0)
        {
            throw new VbDcmmException("NoFrames", trace.Name, "It has no frames to write.", "Leave it out.");
        }
    }
}
