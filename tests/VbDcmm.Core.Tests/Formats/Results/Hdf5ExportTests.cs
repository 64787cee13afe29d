using PureHDF;
using VbDcmm.Formats.Results;
using VbDcmm.Instruments;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

public class Hdf5ExportTests
{
    [Fact]
    public void The_file_holds_channels_paths_rates_and_settings_with_units()
    {
        var traces = Enumerable.Range(0, 2).Select(i => new Simulator(Presets.Get(Preset.Homogeneous)).Simulate(400, 1, i))
            .Select(trace => trace with { Name = "a/é", Donor = new([.. trace.Signal.Select(value => 1 - value)]), Acceptor = trace.Signal, FirstFrame = 10 });
        EnsembleFit fit = EnsembleAnalysis.Run(traces, new() { LevelCount = [2], MaxStateCount = 1 }, threads: 1);
        Assert.Equal(2, fit.LevelCount);
        var export = new Hdf5Export();
        export.Add(Hdf5Export.Convert(fit));
        using var stream = new MemoryStream();
        export.Write(stream);
        stream.Position = 0;
        using var file = H5File.Open(stream);

        DcmmFit second = fit.Fits[1];
        Assert.Equal("a/é", file.Group("traces/000002").Attribute("name").Read<string>());
        Assert.Equal(second.Filtered.Trace.Donor, file.Dataset("traces/000002/donor").Read<double[]>());
        Assert.Equal(10 * fit.FrameTime, file.Dataset("traces/000002/time").Read<double[]>()[0]);
        Assert.Equal(second.Filtered.LevelPath, file.Dataset("traces/000002/level_path").Read<byte[]>().Select(level => (int)level));
        Assert.Equal(EnsembleRates.WithOverall(fit).Select(rate => rate.Rate), file.Dataset("models/000001/rates/Rate").Read<double[]>());
        Assert.Equal("1/s", file.Dataset("models/000001/rates/Rate").Attribute("unit").Read<string>());
        Assert.Equal("1", file.Group("models/000001/settings").Attribute("maxStateCount").Read<string>());
    }

    [Fact]
    public void What_it_cannot_hold_is_refused() =>
        Assert.Equal("WrongInput", Assert.Throws<VbDcmmException>(() => Hdf5Export.Convert("text")).ErrorId);
}
