using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Trees;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Readers;

/// <summary>OpenFRET: JSON with traces, each with channels that have a type, data and perhaps an exposure time.</summary>
internal sealed class OpenFretFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.OpenFret;

    public bool Recognizes(TraceContent content) => content.Tree?["traces"]?.Items.Any(trace => trace["channels"] is not null) == true;

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        var series = new NamedSeries(content);
        return series.Each(Recognizes(content) ? content.Tree!["traces"]!.Items : throw content.Damaged("It has no traces with channels."), trace =>
        {
            Node[] channels = [.. trace["channels"]?.Items ?? []];
            RawTrace raw = channels.Length > 0
                ? series.Trace([.. Names(channels).Zip(channels, (name, channel) => (name, Data(channel)))])
                : new() { Signal = [] };
            double[] exposures = [.. channels.Select(channel => channel["exposure_time"]?.Number ?? 0).Where(time => time > 0).Distinct()];
            Node? notes = trace["metadata"];
            return raw with
            {
                Label = notes?["name"]?.Name ?? notes?["molecule_id"]?.Name,
                Condition = notes?["condition"]?.Name,
                Replicate = notes?["replicate"]?.Name,
                Variables = notes?["variables"] is { } variables ? Variables(variables) : null,
                SignalUnit = Quantities.Unit(notes?["unit"]?.Text) ?? raw.SignalUnit,
                FirstFrame = notes?["first_frame"]?.Number is { } first and >= 0 and <= ReadLimits.Frames ? (int)first : 0,
                FrameTime = exposures is [var only] ? only : null,
                Warnings = exposures.Length > 1 && content.Options.FrameTime is null
                    ? [.. raw.Warnings, "Its channels differ in exposure time, so its frame time is unknown. Give -FrameTime."]
                    : raw.Warnings,
            };
        });
    }

    /// <summary>Another program may keep other things under this name.</summary>
    private static VariableSet Variables(Node record) => new(record.Fields
        .Where(name => !string.IsNullOrWhiteSpace(name) && record[name]?.Number is not null)
        .Distinct(StringComparer.OrdinalIgnoreCase)
        .Select(name => KeyValuePair.Create(name, record[name]!.Number!.Value)));

    private static double[]? Data(Node channel)
    {
        double[]? data = channel["data"]?.Vector;
        foreach (double frame in channel["metadata"]?[Writers.OpenFretWriter.MissingFrames]?.Vector ?? [])
        {
            if (frame >= 0 && frame < data?.Length)
            {
                data[(int)frame] = double.NaN;
            }
        }

        return data;
    }

    /// <summary>Of two acceptor channels, the one that the donor's laser does not excite is the directly excited one.</summary>
    private static string[] Names(Node[] channels)
    {
        string[] names = [.. channels.Select(channel => channel["channel_type"]?.Name ?? "")];
        int[] Of(ColumnRole role) => [.. Enumerable.Range(0, names.Length).Where(c => ColumnName.Parse(names[c]).Role == role)];
        double? Laser(int c) => channels[c]["excitation_wavelength"]?.Number;
        if (names.Length > 2 && Of(ColumnRole.Donor) is [var donor] && Of(ColumnRole.Acceptor) is [_, _] acceptors
            && acceptors.Where(c => Laser(c) != Laser(donor)).ToArray() is [var direct])
        {
            names[direct] = "direct acceptor";
        }

        return names;
    }
}
