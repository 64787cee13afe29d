using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;
using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>Makes traces of arrays. A vector is a trace, a matrix is a table, and a block runs over molecules, frames and channels.</summary>
internal sealed class ArrayTraces(TraceContent content, IReadOnlyList<NamedArray> all)
{
    private const int MostChannels = 4;

    private readonly NamedSeries series = new(content);
    private readonly ILookup<string, NamedArray> times = all
        .Where(array => array.Shape.Length == 1
            && (content.Options.TimeColumn is { } choice ? array.Name == choice : ColumnName.Parse(array.Name).Role == ColumnRole.Time))
        .ToLookup(array => array.Group);

    public IEnumerable<RawTrace> Read(NamedArray array)
    {
        double[][][] channels = Channels(array);
        IEnumerable<RawTrace> traces = channels switch
        {
            [[var only]] => [new() { Signal = BluelakeFile.WithoutLostFrames(content, array, only), Time = array.Node.Timestamps }],
            [var table] when array.Shape.Length == 2 => Table(table),
            _ => Molecules([.. channels.Select((channel, c) => (c == 0 ? "donor" : c == 1 ? "acceptor" : Invariant($"channel {c + 1}"), channel))]),
        };
        return Described(traces, array, channels[0][0].Length);
    }

    /// <summary>A matrix that another program laid out as it does its text files.</summary>
    public IEnumerable<RawTrace> ReadAsTable(NamedArray array) =>
        TraceReader.ReadWithin(content.WithTable(NumberTable.Of(Channels(array)[0]), content.Options));

    /// <summary>Arrays that are the channels of the same molecules.</summary>
    public IEnumerable<RawTrace> ReadTogether(NamedArray[] arrays)
    {
        if (arrays.Any(array => array.Shape.Length > 2 || !array.Shape.SequenceEqual(arrays[0].Shape)))
        {
            throw content.Fault(
                "MissingDataset",
                $"These are not the channels of the same molecules: {NamedArray.List(arrays)}.",
                "Give -Dataset vectors or matrices of one size.");
        }

        bool? lastIsTime = arrays[0].Shape is [var slow, var fast] ? FastIsTime(arrays[0], arrays[0].Values(content), new(slow, fast), new(fast, 1)) : null;
        (string Name, double[][] Molecules)[] channels = [.. arrays.Select(array => (array.Name, Channels(array, lastIsTime)[0]))];
        return Described(Molecules(channels), arrays[0], channels[0].Molecules[0].Length);
    }

    private IEnumerable<RawTrace> Molecules((string Name, double[][] Molecules)[] channels)
    {
        int count = channels[0].Molecules.Length;
        return series.Each(Enumerable.Range(0, count), m => series.Trace([.. channels.Select(channel => (channel.Name, channel.Molecules[m]))]))
            .Select(trace => count > 1 ? trace : trace with { Label = null });
    }

    /// <summary>Many series are a molecule each, unless their values say that they belong together.</summary>
    private IEnumerable<RawTrace> Table(double[][] columns)
    {
        ImportOptions options = content.Options with { Datasets = [], TimeColumn = times.Count > 0 ? null : content.Options.TimeColumn };
        var table = NumberTable.Of(columns);
        IEnumerable<IntensityPair> pairs = columns.Chunk(2).Select(pair => new IntensityPair(pair[0], pair[1]));
        bool together = table[0].IsClock() ? table.Width <= 3 : table.Width % 2 == 0 && IntensityPair.MostTradeLight(pairs);
        bool apart = options is { Format: TraceFormat.Auto or TraceFormat.Dataset, ChoosesSignal: false }
            && table.Width > 2 && !together && !StackedFormat.IsTraceNumber(table[0]) && !InferredFormat.Tells(table, options);
        if (apart && table.Width % 2 == 0 && !table[0].IsClock() && !table[0].IsFretLike() && IntensityPair.ObjectionTo(pairs) is null)
        {
            content.Warnings.Add("Each series was read as a signal. "
                + "If they are pairs of donor and acceptor, give -Format ColumnPairs; if not, -Format SignalColumns.");
        }

        return TraceReader.ReadWithin(content.WithTable(table, apart ? options with { Format = TraceFormat.SignalColumns } : options));
    }

    private IEnumerable<RawTrace> Described(IEnumerable<RawTrace> traces, NamedArray array, int frames)
    {
        NamedArray? clock = content.Options.TimeColumn == "0" ? null : Clocks(array).FirstOrDefault(time => time.Count == frames);
        double[]? time = clock?.Values(content);
        string timeUnit = clock?.Node.Attribute("units")?.Split(' ')[0] ?? ColumnName.Parse(clock?.Name ?? "").Unit;
        string? unit = Quantities.Unit(array.Node.Attribute("units") ?? array.Node.Attribute("unit"))
            ?? (BluelakeFile.Is(content) ? BluelakeFile.UnitOf(array) : Quantities.UnitIn(array.Name));
        double? frameTime = 1 / array.Node.NumberAttribute("Sample rate (Hz)");
        return traces.Select(trace => trace with
        {
            SignalUnit = trace.Signal is not null && trace.Donor is null ? unit : null,
            FrameTime = frameTime,
            Time = content.Options.TimeColumn == "0" ? null : trace.Time ?? (trace.RowCount <= frames && time is not null ? time[..trace.RowCount] : null),
            TimeUnit = array.Node.HasTimestamps ? TimeUnit.Nanoseconds : trace.Time is null ? FrameTimes.ParseUnit(timeUnit) : trace.TimeUnit,
        });
    }

    private IEnumerable<NamedArray> Clocks(NamedArray array) => times[array.Group].Where(time => time != array);

    /// <summary>The array as [channel][molecule][frame].</summary>
    private double[][][] Channels(NamedArray array, bool? fastIsTime = null)
    {
        List<Axis> axes = [.. array.Shape.Select((size, i) => new Axis(size, array.Shape.Skip(i + 1).Aggregate(1, (product, next) => product * next)))];
        Axis channels = axes.Count == 3 ? axes.AsEnumerable().Reverse().MinBy(axis => axis.Size) : new(1, 0);
        if (axes.Count > 3 || channels.Size > MostChannels)
        {
            throw content.Fault("MissingDataset", $"{array} is not an array over molecules, frames and a few channels.", "Give -Dataset another name.");
        }

        double[] values = array.Values(content);
        axes.Remove(channels);
        (Axis molecules, Axis frames) = axes is not [var slow, var fast] ? (new(1, 0), axes[0])
            : fastIsTime ?? FastIsTime(array, values, slow, fast) ? (slow, fast) : (fast, slow);
        ReadLimits.CheckTraces(content.Source, molecules.Size);
        if (channels.Size > 1 && molecules.Size <= MostChannels && molecules.Size == channels.Size)
        {
            content.Warnings.Add($"Of the two equal sides of {array}, the {(array.Node.IsColumnMajor ? "first" : "last")} was read as the channels. "
                + "If that is wrong, save each channel as an array of its own.");
        }

        double[] Series(int c, int m) => StoredNumbers.Strided(values, (c * channels.Stride) + (m * molecules.Stride), frames.Stride, frames.Size);
        return [.. Enumerable.Range(0, channels.Size).Select(c => Enumerable.Range(0, molecules.Size).Select(m => Series(c, m)).ToArray())];
    }

    /// <summary>Time runs as the user says, else along the side that the time array fits, else as the values tell, else along the longer side.</summary>
    private bool FastIsTime(NamedArray array, double[] values, Axis slow, Axis fast)
    {
        bool Fits(Axis axis) => Clocks(array).Any(time => time.Count == axis.Size);
        bool? told = content.Options.Transpose is { } rowsAreSeries ? rowsAreSeries != array.Node.IsColumnMajor
            : Fits(slow) != Fits(fast) ? Fits(fast)
            : Math.Min(slow.Size, fast.Size) < SeriesTraits.FewestFrames ? fast.Size > slow.Size
            : Orientation.RowsAreSeries(slow.Size, fast.Size, (row, column) => values[(row * slow.Stride) + (column * fast.Stride)]);
        if (told is null)
        {
            string other = fast.Size > slow.Size != array.Node.IsColumnMajor ? "-Transpose:$false" : "-Transpose";
            content.Warnings.Add($"The longer side of {array} was read as its frames. If that is wrong, give {other}.");
        }

        return told ?? fast.Size > slow.Size;
    }

    private readonly record struct Axis(int Size, int Stride);
}
