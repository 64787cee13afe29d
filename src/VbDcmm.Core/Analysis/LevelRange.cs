using VbDcmm.Results.Molecules;

namespace VbDcmm.Analysis;

/// <summary>The numbers of levels that an ensemble chooses among.</summary>
internal sealed record LevelRange(int Fewest, int Most)
{
    public int[] Counts => [.. Enumerable.Range(Fewest, Most - Fewest + 1)];

    /// <summary>Whether the user has left the number of levels to us.</summary>
    public static bool IsOpen(FilterSettings settings) => settings is { LevelCount: null, Levels: null, UseIdealized: false };

    /// <summary>Null unless the settings give a count.</summary>
    public static LevelRange? AskedBy(FilterSettings settings) =>
        settings is { LevelCount: null, Levels: null } ? null : new(settings.FewestLevels, settings.MostLevels);

    /// <summary>Null for a path that has the default two levels, since nobody chose them.</summary>
    public static LevelRange? AskedBy(FilteredTrace path) => AskedBy(path.Settings)
        ?? (path.Settings.UseIdealized || path.LevelCount > path.Settings.MostLevels ? new(path.LevelCount, path.LevelCount) : null);

    public static LevelRange? Higher(LevelRange? a, LevelRange? b) =>
        a is null || b is null ? a ?? b : new(Math.Max(a.Fewest, b.Fewest), Math.Max(a.Most, b.Most));
}
