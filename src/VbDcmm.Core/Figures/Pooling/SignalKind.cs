using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>What a trace's signal measures, as far as is known.</summary>
internal sealed record SignalKind(bool IsFret, string? Unit)
{
    public string Title => Unit is not null ? $"Signal ({Unit})" : IsFret ? "FRET" : "Signal";

    public static SignalKind Of(TimeTrace trace) => new(trace.SignalUnit is null && SignalRange.IsFret(trace), trace.SignalUnit);

    /// <summary>The axis title for many traces. It names a unit only if all have it.</summary>
    public static string TitleOf(IReadOnlyCollection<SignalKind> kinds) => kinds.DistinctBy(kind => kind.Unit).ToArray() is [SignalKind only]
        ? (only with { IsFret = 2 * kinds.Count(kind => kind.IsFret) > kinds.Count }).Title
        : "Signal";

    /// <summary>A note, if the traces differ in their unit.</summary>
    public static string[] Notes(IEnumerable<SignalKind> kinds) => kinds.Select(kind => kind.Unit ?? "none").Distinct().ToArray() is [_, _, ..] units
        ? [$"The traces differ in their unit ({Words.List(units)}), and are drawn without conversion."]
        : [];

    /// <summary>Adds a word to a title, in front of its unit: "Force before (pN)".</summary>
    public static string Qualify(string title, string word) =>
        title.EndsWith(')') && title.LastIndexOf(" (", StringComparison.Ordinal) is > 0 and int at
            ? title.Insert(at, $" {word}")
            : $"{title} {word}";
}
