using VbDcmm.Formats.Containers;
using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Trees;

namespace VbDcmm.Formats.Readers;

/// <summary>Any named array in an HDF5, NetCDF-4 or MAT file, Bluelake's among them: those that the user chose, or whose names leave no doubt.</summary>
internal sealed class ArrayFormat : ITraceFormat
{
    public TraceFormat Format => TraceFormat.Dataset;

    public bool Recognizes(TraceContent content) => content.Tree is not (null or JsonTree);

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        List<NamedArray> all = Recognizes(content) ? NamedArray.All(content) : throw content.Damaged("It is no HDF5, NetCDF-4 or MAT file.");
        NamedArray[] chosen = content.Options.Datasets.Count > 0 ? Chosen(content, all)
            : BluelakeFile.Is(content) ? BluelakeFile.Usual(content, all)
            : Plain(content, all);
        new Unpacker(content).Check(sizeof(double) * chosen.Sum(array => array.Count));
        var reader = new ArrayTraces(content, all);
        if (chosen.Length > 1 && (content.Options.DonorColumn is not null || IsPair(chosen)) && chosen.DistinctBy(array => array.Name).Count() == chosen.Length)
        {
            return reader.ReadTogether(chosen);
        }

        return chosen.SelectMany(array => reader.Read(array).Select(trace => trace.Within(chosen.Length > 1 ? array.Path : null)));
    }

    private static ColumnRole RoleOf(NamedArray array) => ColumnName.Parse(array.Name).Role;

    private static bool IsTime(NamedArray array) => RoleOf(array) is ColumnRole.Time or ColumnRole.Frame;

    private static bool IsPair(NamedArray[] arrays) =>
        arrays.Count(array => RoleOf(array) == ColumnRole.Donor) == 1 && arrays.Count(array => RoleOf(array) == ColumnRole.Acceptor) == 1;

    private static NamedArray[] Chosen(TraceContent content, List<NamedArray> all)
    {
        IEnumerable<NamedArray> Pick(string choice) => NamedArray.Pick(all, choice) switch
        {
            [] => throw content.Fault("MissingDataset", $"It has no array '{choice}'. It holds {NamedArray.List(all)}.", "Give -Dataset one of these names."),
            [var only] => [only],
            var several => several.Where(array => !IsTime(array)),
        };
        return [.. content.Options.Datasets.SelectMany(Pick).DistinctBy(array => array.Path)];
    }

    /// <summary>A lone array of any other name may be a calibration or a picture that lies among the traces.</summary>
    private static NamedArray[] Plain(TraceContent content, List<NamedArray> all)
    {
        NamedArray[] data = [.. all.Where(array => !IsTime(array))];
        NamedArray[] channels = [.. data.Where(array => RoleOf(array) is >= ColumnRole.Signal and <= ColumnRole.Idealized && array.Name.Length > 1)];
        static bool IsSignal(NamedArray array) => RoleOf(array) == ColumnRole.Signal || Quantities.IsNamed(array.Name)
            || array.Name.ToLowerInvariant() is "intensity" or "intensities" or "traces";
        return IsPair(channels) && channels.DistinctBy(array => array.Group).Count() == 1 ? channels
            : data is [var only] && IsSignal(only) ? data
            : throw content.Fault(
                TraceReader.UnknownFormat,
                $"It fits no known layout of traces, and holds {NamedArray.List(all)}.",
                all.Count > 0 ? "Give -Dataset the names of the arrays to read, or * for all." : "If it holds traces, save them as a table in text.");
    }
}
