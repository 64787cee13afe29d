using System.Globalization;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>Reads the rows of a heat map from any objects that have the three properties, as numbers or as text.</summary>
internal sealed class MapRows(string x, string y, string value)
{
    private readonly List<MapRow> rows = [];
    private int blank;

    public void Add(object item)
    {
        var row = new MapRow(
            PipedRows.ValueOf(item, "Condition")?.ToString() is [_, ..] condition ? condition : null, Number(item, x), Number(item, y), Number(item, value));
        if (double.IsFinite(row.X + row.Y + row.Value))
        {
            rows.Add(row);
        }
        else
        {
            blank++;
        }
    }

    public Figure Draw(string? xName, string? yName) => rows.Count == 0
        ? new([[Panel.Saying($"No row has numbers for all of {x}, {y} and {value}.")]])
        : OverlapFigure.Draw(rows, xName ?? x, yName ?? y,
            value) with
        { Notes = blank == 0 ? [] : [$"Left out: {Words.Count(blank, "row")} with no number for {x}, {y} or {value}."] };

    private static double Number(object item, string name)
    {
        if (!PipedRows.Names(item).Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw new VbDcmmException(
                "WrongInput", "The input", $"It has no property {name}, which a heat map needs.",
                    "Pipe in traces or results, or name the rows' properties with -XProperty, -YProperty and -ValueProperty.");
        }

        string text = PipedRows.Cell(PipedRows.ValueOf(item, name));
        return string.IsNullOrWhiteSpace(text) ? double.NaN
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : throw new VbDcmmException("NotANumber", name, $"\"{text}\" is not a number.", "Give numbers, with a point for decimals.");
    }
}
