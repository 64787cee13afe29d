using VbDcmm.Formats.Results;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats.Results;

/// <summary>format-2.vbdcmm was written by the release of that format, which also gave these values. It is never made again.</summary>
public class FormatTwoTests
{
    private static List<(ResultRecord Record, object Item)> Records => FormatOneTests.Read("format-2.vbdcmm");

    [Fact]
    public void Its_ensemble_shows_what_was_saved()
    {
        var ensemble = (EnsembleFit)Records[0].Item;
        Assert.Equal((2, 2, 0.78, 1074.02623801373), (ensemble.StateCount, ensemble.SubStateCount, ensemble.StateCountSupport, ensemble.Evidence));
        Assert.EndsWith("4 of 5 traces show a switch. Of resamples of the molecules, 78% choose 2 states.", ensemble.Summary);
        (double Rate, double Lower, double Upper, int Events)[] released =
        [
            (0.45093587, 0.22920781, 0.88715631, 10), (0.93635845, 0.49888298, 1.75746052, 11),
            (3.27037870, 2.69867818, 3.96319091, 108), (3.02722747, 2.51134904, 3.64907706, 108),
            (0.09665251, 0.03222157, 0.28992099, 3), (0.03845253, 0.01138046, 0.12992420, 3),
        ];
        Assert.Equal(released, EnsembleRates.Of(ensemble).Rows.Select(FormatOneTests.Rounded));
        Assert.Equal("OverallNeedsRefit", Assert.Throws<VbDcmmException>(() => EnsembleRates.Of(ensemble, RateTable.Overall)).ErrorId);
    }

    [Fact]
    public void Its_scheme_and_its_photons_keep_their_rates()
    {
        var scheme = (SchemeFit)Records[1].Item;
        Assert.Equal(441.47212981327056, scheme.LogLikelihood);
        Assert.Equal([2.28452968, 2.16685745], SchemeRates.Of(scheme, null).Select(row => Math.Round(row.Rate, 8)));
        Assert.Equal([102.92997628, 257.87088516], EnsembleRates.Of((EnsembleFit)Records[2].Item).Rows.Select(row => Math.Round(row.Rate, 8)));
    }

    [Fact]
    public void Nothing_in_it_is_lost_when_it_is_saved_again() => Assert.All(Records, pair =>
    {
        ResultRecord saved = ResultCodec.Encode(pair.Item);
        FormatOneTests.AssertKept(pair.Record.Unpack().Json, saved.Unpack().Json);
        Assert.Equal(ResultCodec.Key([pair.Item]), ResultCodec.Key([ResultCodec.Decode(saved)]));
    });
}
