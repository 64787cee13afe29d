using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Report;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Tests.Cleaning;
using VbDcmm.Tests.Results;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public partial class ReportTests
{
    [Fact]
    public void The_page_states_the_finding_the_settings_and_the_paper()
    {
        string page = Encoding.UTF8.GetString(Batches.Report(Batches.TwoState));
        string[] expected =
        [
            $"{Batches.TwoState.Count(fit => fit is { StateCount: > 1, EvidenceGain: > 3 })} of 24 traces",
                "2 basins joined by 1 path", "<td>Restarts</td><td>8</td>", "Models with 1 to 3 hidden states",
            $"VbDcmm {ReportMethods.Version}", "The random seed was 1.", "pcbi.1005286",
        ];
        Assert.All(expected, text => Assert.Contains(text, page, StringComparison.Ordinal));
    }

    [Fact]
    public void The_methods_state_every_edit_in_order_and_the_settings_their_values()
    {
        var settings = new EditSettings { Start = 10, TrimBleach = true, MaskBlink = true, Background = [200, 120], Leakage = 0.1, Gamma = 1.5 };
        var molecule = new RawMolecule { Background = [200, 120, 0], Leakage = 0.1, Gamma = 1.5, Noise = 0.04 };
        RawMolecule[] molecules = [molecule with { DonorBleach = 700, DonorBlinks = [(100, 110)] }, molecule with { AcceptorBleach = 600 }, molecule];
        TimeTrace[] traces = [.. molecules.Select(truth => TraceEditor.Run(truth.Record(), settings))];
        traces[0] = traces[0] with { Edits = new([.. traces[0].Edits, "Smoothed <by> 3"]) };
        DcmmFit[] fits = [.. traces.Select(trace => EvidenceScan.Run(HmmFilter.Run(trace, new() { LevelCount = 3 }), new() { MaxStateCount = 1 }))];
        string page = Encoding.UTF8.GetString(Batches.Report(fits));
        string[] expected =
        [
            "cropped all traces to frames 10 to 999", "200 (donor) and 120 (acceptor) counts", "(the donor in 1, the acceptor in 1)", "in 1 blink)",
            "leakage of 0.1 in all traces", "gamma of 1.5 in all traces", "Smoothed &lt;by&gt; 3", "<td>MinLevelCount</td><td>3</td>",
            $"<td>Exposure</td><td>Auto (chose {fits[0].Filtered.Exposure}",
        ];
        Assert.All(expected, text => Assert.Contains(text, page, StringComparison.Ordinal));
        Assert.Equal(expected[..7], expected[..7].OrderBy(text => page.IndexOf(text, StringComparison.Ordinal)));
        Assert.Contains("found none in 1 trace", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<td>default", page, StringComparison.Ordinal);
    }

    [Fact]
    public void The_thinnest_preview_keeps_both_colours()
    {
        DcmmFit fit = EvidenceScan.Run(HmmFilter.Run(new RawMolecule { Levels = [0.25], FrameCount = 5000 }.Record()), new() { MaxStateCount = 1 });
        JsonElement detail = Data(Encoding.UTF8.GetString(Batches.Report([fit], new(previewBudget: 1600))))[0][13];
        (double low, double high) = (detail.GetProperty("ranges")[2].GetDouble(), detail.GetProperty("ranges")[3].GetDouble());
        double[] Counts(string name) => [.. detail.GetProperty(name).GetBytesFromBase64().Select(code => low + ((high - low) * (code - 1) / 254))];
        Assert.InRange(Counts("donor").Length, TracePreview.FewestPoints / 2, TracePreview.FewestPoints);
        Assert.Equal(750, Counts("donor").Average(), 10.0);
        Assert.Equal(250, Counts("acceptor").Average(), 10.0);
    }

    [Fact]
    public void A_batch_of_faults_alone_still_gives_a_page()
    {
        var report = new ReportBuilder();
        report.Add(new VbDcmmException("X", "<i>.dat", "It is broken.", "Mend it.", 3));
        string page = Encoding.UTF8.GetString(Batches.Report([], report));
        Assert.Contains("No trace could be analysed.", page, StringComparison.Ordinal);
        Assert.Contains("<td>&lt;i&gt;.dat, line 3</td>", page, StringComparison.Ordinal);
    }

    [Fact]
    public void Previews_keep_to_their_budget_and_disordered_traces_keep_theirs_longest()
    {
        DcmmFit several = Batches.TwoState.First(fit => fit.StateCount > 1);
        var report = new ReportBuilder(previewBudget: 100_000);
        string page = Encoding.UTF8.GetString(Batches.Report([.. Enumerable.Repeat(several.Models[0], 300), .. Enumerable.Repeat(several, 10)], report));
        Assert.InRange(report.Details.All.Sum(detail => detail?.Size ?? 0), 95_000, 100_000);
        Assert.All(report.Details.All.TakeLast(10).Append(report.Details.All[0]), Assert.NotNull);
        Assert.Contains($"no room for the previews of {report.Details.All.Count(detail => detail is null)} traces", page, StringComparison.Ordinal);
        Assert.Equal(310, Data(page).GetArrayLength());
    }

    [Theory]
    [InlineData(6_000_000)]
    [InlineData(3000)]
    public void A_thinned_preview_keeps_a_one_frame_visit_at_its_time(int budget)
    {
        byte[] levels = [.. Enumerable.Repeat((byte)1, 100_001)], states = [.. levels];
        (levels[77_777], levels[77_778], states[77_778]) = (2, 0, 0);
        JsonElement detail = Data(Encoding.UTF8.GetString(Batches.Report([KnownFit.Of(levels, states, 2, 1)], new(budget))))[0][13];
        byte[] pairs = detail.GetProperty("level").GetBytesFromBase64();
        Assert.Equal((2 * (77_777 / detail.GetProperty("stride").GetInt32())) + 1, Array.IndexOf(pairs, (byte)2));
        Assert.Equal(pairs.Length - 1, pairs.Count(level => level == 1));
    }

    [Fact]
    public void Warnings_that_differ_in_numbers_take_one_line()
    {
        var list = new WarningList();
        Assert.Equal([0], list.Add("a", ["State 1 has 1 frame.", "State 2 has 20 frames."]));
        Assert.Equal([1, 0], list.Add("b", ["It is dark.", "State 3 has 0.5 frames."]));
        Assert.Equal([("a", 2), ("b", 1)], list.Groups.Select(group => (group.Subject, group.Count)));
    }

    private static JsonElement Data(string page) => JsonDocument.Parse(Json().Match(page).Groups[1].Value).RootElement.GetProperty("traces");

    [GeneratedRegex("id=\"data\">(.*?)</script>")]
    private static partial Regex Json();
}
