using VbDcmm.Formats.Trees;

namespace VbDcmm.Formats.Readers;

/// <summary>What Bluelake's HDF5 files leave unsaid: their units, and the channel that is usually meant.</summary>
internal static class BluelakeFile
{
    public static bool Is(TraceContent content) => content.Tree?.Attribute("Bluelake version") is not null;

    /// <summary>The first force along the tether, at the highest rate.</summary>
    public static NamedArray[] Usual(TraceContent content, List<NamedArray> all)
    {
        NamedArray[] channels = [.. all.Where(array => UnitOf(array) is not null)];
        NamedArray usual = channels.MaxBy(array =>
            (array.Group.StartsWith("Force", StringComparison.Ordinal), array.Name.EndsWith('x'), array.Group == "Force HF/"))
            ?? throw content.Fault(
                TraceReader.UnknownFormat, $"It has no force or distance, and holds {NamedArray.List(all)}.", "Give -Dataset one of these names.");
        if (channels.Length > 1)
        {
            content.Warnings.Add($"{usual.Path} was read. For another channel, give -Dataset one of: {NamedArray.List(channels)}.");
        }

        return [usual];
    }

    /// <summary>Where the camera lost a bead, the distance is written as 0.</summary>
    public static double[] WithoutLostFrames(TraceContent content, NamedArray array, double[] values)
    {
        int lost = Is(content) && array.Group == "Distance/" && content.Options.MissingValue is null ? values.AsSpan().Count(0) : 0;
        if (lost > 0)
        {
            values.AsSpan().Replace(0, double.NaN);
            content.Warnings.Add(FormattableString.Invariant(
                $"In {lost} frame(s) the distance is 0, as tracking was lost, so they are missing frames. To keep them, give -MissingValue None."));
        }

        return values;
    }

    public static string? UnitOf(NamedArray array) => array.Group switch
    {
        "Force HF/" or "Force LF/" => "pN",
        "Distance/" => "\u00b5m",
        _ => null,
    };
}
