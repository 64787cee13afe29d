using System.Text.Json;
using VbDcmm.Fitting;
using VbDcmm.Formats.Results;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

/// <summary>format-1.vbdcmm stands for every file that users have saved. It is never made again.</summary>
public class FormatOneTests
{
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
    public void Its_ensemble_gives_the_rates_and_lifetimes_that_it_gave_then()
    {
        var ensemble = (EnsembleFit)Read()[4].Item;
        (double Rate, double Lower, double Upper, int Events)[] released =
        [
            (0.32536437, 0.15353405, 0.61513694, 8), (0.36246967, 0.16338649, 0.70778330, 7),
            (3.13215299, 1.56891395, 5.82782477, 15), (2.60223875, 1.26498635, 4.96320726, 15),
            (0.04493253, 0.00470444, 0.21313904, 1), (0.04314707, 0.00127039, 0.61066192, 0),
            (0.07180893, 0.00894725, 0.30871064, 1), (0.20436953, 0.02497860, 0.88981627, 1),
        ];
        Assert.Equal(released, EnsembleRates.Of(ensemble).Rows.Select(Rounded));
        Assert.Equal([17.59471993, 7.50956296], HiddenState.List(ensemble).Select(state => Math.Round(state.Lifetime!.Value, 8)));
    }

    [Fact]
    public void Its_filtered_traces_had_white_noise_on_fixed_levels()
    {
        var filtered = (FilteredTrace)Read()[1].Item;
        Assert.Equal((NoiseModel.White, BaselineModel.Fixed, 0), (filtered.NoiseModel!.Value, filtered.Baseline!.Value, filtered.Hum!.Value));
    }

    [Fact]
    public void Nothing_in_it_is_lost_when_it_is_saved_again()
    {
        foreach ((ResultRecord record, object item) in Read())
        {
            ResultRecord saved = ResultCodec.Encode(item);
            AssertKept(record.Unpack().Json, saved.Unpack().Json);
            if (item is not VbDcmmException)
            {
                DeepEqual.Check(item, ResultCodec.Decode(saved));
            }
        }
    }

    /// <summary>Every old field is among the new, but for the chances that an ensemble's rates are worked out from.</summary>
    internal static void AssertKept(JsonElement old, JsonElement saved)
    {
        string[] converted = ["transitions", "transitionWeights", "switches", "switchWeights", "shares"];
        if (old.ValueKind == JsonValueKind.Object)
        {
            Assert.All(old.EnumerateObject().ExceptBy(converted, field => field.Name), field => AssertKept(field.Value, saved.GetProperty(field.Name)));
        }
        else if (old.ValueKind == JsonValueKind.Array)
        {
            Assert.Equal(old.GetArrayLength(), saved.GetArrayLength());
            Assert.All(old.EnumerateArray().Zip(saved.EnumerateArray()), pair => AssertKept(pair.First, pair.Second));
        }
        else
        {
            Assert.Equal(old.GetRawText(), saved.GetRawText());
        }
    }

    internal static (double, double, double, int) Rounded(KineticRate row) =>
        (Math.Round(row.Rate, 8), Math.Round(row.Lower, 8), Math.Round(row.Upper, 8), row.EventCount);

    internal static List<(ResultRecord Record, object Item)> Read(string name = "format-1.vbdcmm")
    {
        using var file = new ResultReader(Path.Combine(Repository.Root, "tests", "VbDcmm.Core.Tests", "Formats", "Results", name));
        return [.. ResultMerge.InOrder([file], fault => throw fault).Select(next => (next.Record, file.Decode(next.Record)))];
    }
}
