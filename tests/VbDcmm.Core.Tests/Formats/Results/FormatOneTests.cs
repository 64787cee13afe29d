using System.IO.Compression;
using VbDcmm.Ensemble;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Formats.Results;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

/// <summary>format-1.vbdcmm stands for every file that users have saved. It is never made again.</summary>
public class FormatOneTests
{
    private static readonly string Fixture = Path.Combine(Repository.Root, "tests", "VbDcmm.Core.Tests", "Formats", "Results", "format-1.vbdcmm");

    [Fact]
    public void It_opens_with_the_values_that_were_saved()
    {
        object[] items = [.. Read().Select(pair => pair.Item)];
        Assert.Equal(
            [typeof(TimeTrace), typeof(FilteredTrace), typeof(DcmmFit), typeof(DcmmFit), typeof(EnsembleFit), typeof(VbDcmmException)],
            items.Select(item => item.GetType()));
        var trace = (TimeTrace)items[0];
        Assert.Equal(("raw ü", "100 mM", 0.1, 1), (trace.Name, trace.Condition, trace.FrameTime, trace.FirstFrame));
        Assert.Equal([0.75, double.NaN, 0.25], trace.Signal);
        Assert.Equal([25, 0, 75], trace.Donor!);
        Assert.Single(trace.Edits);
        Assert.Equal(4, ((FilteredTrace)items[1]).TransitionCount);
        var fit = (DcmmFit)items[2];
        Assert.Equal((2, -126.65751045808221, 3, 7), (fit.StateCount, fit.Evidence, fit.Models.Count, fit.Settings.Seed));
        Assert.Equal(0.018226184289348878, FitRates.Of(fit).Rows[0].Probability, 1e-15);
        Assert.Equal(105.78862446277736, ((DcmmFit)items[3]).Evidence);
        var ensemble = (EnsembleFit)items[4];
        Assert.Equal((2, 3, SwitchingModel.ByLevel, 473.91989141951086), (ensemble.StateCount, ensemble.TraceCount, ensemble.Switching, ensemble.Evidence));
        Assert.Equal(12, ((VbDcmmException)items[5]).Line);
    }

    [Fact]
    public void Nothing_in_it_is_lost_and_the_format_has_not_changed_without_a_new_version()
    {
        Assert.Equal(1, ResultWriter.FormatVersion);
        Assert.All(Read(), pair => Assert.Equal(Content(pair.Record), Content(ResultCodec.Encode(pair.Item))));
    }

    private static byte[] Content(ResultRecord record)
    {
        byte[] content = new byte[record.Length];
        new ZLibStream(new MemoryStream(record.Packed.ToArray()), CompressionMode.Decompress).ReadExactly(content);
        return content;
    }

    private static List<(ResultRecord Record, object Item)> Read()
    {
        using var file = new ResultReader(Fixture);
        return [.. ResultMerge.InOrder([file], fault => throw fault).Select(next => (next.Record, file.Decode(next.Record)))];
    }
}
