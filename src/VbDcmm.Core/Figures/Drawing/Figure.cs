using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>Rows of panels, with one legend above them and notes below.</summary>
internal sealed record Figure(IReadOnlyList<Panel[]> Rows)
{
    private const int MostConditionsAcross = 4, MostConditions = 24;

    /// <summary>The width of one column, where the page sets none.</summary>
    public double ColumnWidth { get; init; } = 340;

    /// <summary>What was left out of the panels, or needs saying to read them.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether its rows mean nothing, so that on a narrow page the panels may run on from one to the next.</summary>
    public bool Flows { get; init; }

    public bool IsSquare { get; private init; }

    public IEnumerable<Panel> Panels => Rows.SelectMany(row => row);

    /// <summary>Why the figure has nothing to show; null if it has something.</summary>
    public string? Emptiness => Panels.Any(panel => panel.Message is null) ? null : string.Join(' ', Panels.Select(panel => panel.Message).Distinct());

    /// <summary>The figure with square panels, for maps.</summary>
    public Figure Squared() => this with
    {
        IsSquare = true,
        ColumnWidth = 340,
        Rows = [.. Rows.Select(row => Array.ConvertAll(row, panel => panel with { Height = 260 }))],
    };

    /// <summary>Panels that flow across the page, <paramref name="across"/> to a row.</summary>
    public static Figure Flowing(Panel[] panels, int across = 3) =>
        new([.. panels.Chunk(panels.Length == 4 ? 2 : across)]) { Flows = true, ColumnWidth = panels.Length == 1 ? 400 : 340 };

    /// <summary>A column for each condition. The panels of a lone condition flow across the page instead, <paramref name="across"/> to a row.</summary>
    public static Figure SideBySide<T>(IReadOnlyList<T> items, Func<T, string?> conditionOf, Func<T, List<string>, IEnumerable<Panel>> draw, int across = 3)
    {
        List<(string? Condition, string Text)> said = [];
        List<Panel[]> columns = [];
        foreach (T item in items.Take(MostConditions))
        {
            List<string> own = [];
            string? condition = conditionOf(item) ?? (items.Count > 1 ? "No condition" : null);
            columns.Add([.. draw(item, own).Select(panel => panel with { Subject = condition })]);
            said.AddRange(own.Distinct().Select(note => (condition, note)));
        }

        // A note that holds wherever something is drawn needs no name.
        int drawn = columns.Count(column => column.Any(panel => panel.Message is null));
        string[] notes =
            [.. said.GroupBy(note => note.Text, note => note.Condition!).Select(same => same.Count() >= drawn ? same.Key : $"{Words.List(same)}: {same.Key}")];
        if (columns is [Panel[] only])
        {
            return Flowing(only, across) with { Notes = notes };
        }

        // A condition with fewer panels than its neighbours leaves a blank.
        return new(
        [
            .. from block in columns.Chunk(MostConditionsAcross)
               from row in Enumerable.Range(0, block.Max(column => column.Length))
               select block.Select(column => row < column.Length ? column[row] : Panel.Saying("")).ToArray(),
        ])
        { Notes = items.Count > MostConditions ? [.. notes, $"Only the first {MostConditions} of {Words.Whole(items.Count)} conditions are shown."] : notes };
    }
}
