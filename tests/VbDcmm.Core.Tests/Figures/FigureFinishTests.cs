using System.Buffers.Binary;
using System.Diagnostics;
using System.Xml.Linq;
using OxyPlot;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

/// <summary>Size, formats, names, colours, limits and overlays.</summary>
public class FigureFinishTests
{
    private static readonly Lazy<DcmmFit[]> Conditions = new(() =>
        Batches.Fit(Preset.TwoState, 9, 2, (trace, i) => trace with { Condition = i < 6 ? "wild type" : "mutant" }));

    [Theory]
    [InlineData(85, null, 8)]
    [InlineData(180, 60.0, 8)]
    [InlineData(120, 150.0, 6)]
    public void Svg_and_png_have_the_size_that_was_asked(double width, double? height, double fontSize)
    {
        Figure figure = Batches.Draw(FigureKind.DwellTime, Batches.TwoState);
        var page = new Page { Width = width, Height = height, FontSize = fontSize, Resolution = 127 };
        var svg = XElement.Parse(SvgCanvas.Render(figure, page: page));
        Assert.Equal($"{width}mm", (string)svg.Attribute("width"));
        Assert.True(height is null || $"{height}mm" == (string)svg.Attribute("height"));

        // The text ends near the foot of the page, and has its size in points.
        XElement background = svg.Elements().First(), last = svg.Elements().Last();
        Assert.InRange((double)background.Attribute("height") - (double)last.Attribute("y"), 5, 10);
        Assert.Equal(fontSize, Lettering.Size * width / (double)background.Attribute("width") * 72 / 25.4, 0.01);

        // 127 to the inch is 5 to the millimetre.
        byte[] png = PngCanvas.Render(figure, page, new HashSet<string>());
        Assert.Equal(5 * width, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)));
        Assert.Equal(5000, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4)));
    }

    [Theory]
    [InlineData(25, null, "-Width")]
    [InlineData(85, 30.0, "-Height")]
    public void A_page_too_small_for_the_text_is_refused(double width, double? height, string subject)
    {
        Figure figure = Batches.Draw(FigureKind.DwellTime, Batches.TwoState);
        Assert.Equal(subject, Assert.Throws<VbDcmmException>(() => new FigureLayout(figure, new() { Width = width, Height = height })).Subject);
    }

    [SkippableFact]
    public void A_pdf_embeds_its_fonts_and_keeps_Latin_Greek_and_Cyrillic()
    {
        Skip.IfNot(File.Exists("/usr/bin/pdffonts"), "It needs poppler-utils.");
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.pdf");
        string Run(string tool, params string[] more)
        {
            using var process = Process.Start(
                new ProcessStartInfo(tool, [path, .. more]) { RedirectStandardOutput = true, StandardOutputEncoding = System.Text.Encoding.UTF8 });
            return process.StandardOutput.ReadToEnd();
        }

        try
        {
            using (var file = new FigureFile(path, null, overwrite: false, new() { Width = 85, Height = 70 }))
            {
                file.Add(OverlapFigure.Draw([new("Černý Ångström", 1, 1, 1)], "Молекула (γ) \\)", "a日b", "z"), default);
                file.Commit();
                Assert.Equal(["日"], file.LostLetters);
            }

            string[] fonts = Run("pdffonts").Split('\n', StringSplitOptions.RemoveEmptyEntries)[2..];
            Assert.Equal(2, fonts.Length);
            Assert.All(fonts, font => Assert.Matches("Inter.* yes +yes +yes ", font));
            Assert.All(
                ["Černý Ångström", "Молекула (γ) \\)", "a?b"], text => Assert.Contains(text, Run("pdftotext", "-"), StringComparison.Ordinal));
            Assert.Matches(@"240\.9\d* x 198\.4\d* pts", Run("pdfinfo"));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void A_noisy_trace_can_be_drawn_as_png()
    {
        TimeTrace trace = new Simulator(Presets.Get(Preset.TwoState)).Simulate(100_000, 1);
        Assert.InRange(
            PngCanvas.Render(Batches.Draw(FigureKind.Trace, trace), new() { Resolution = 100 }, new HashSet<string>()).Length, 10_000, 500_000);
    }

    [Theory]
    [InlineData(FigureKind.Trace)]
    [InlineData(FigureKind.DwellTime)]
    [InlineData(FigureKind.Rates)]
    [InlineData(FigureKind.RateScatter)]
    public void Names_and_colours_replace_the_usual_ones(FigureKind kind)
    {
        var look = new Look { StateNames = ["calm", "busy", "rare"], LevelNames = ["shut", "open"], Colors = [OxyColors.Red, OxyColors.Lime] };
        Figure figure = Batches.Draw(kind, Batches.Usual with { Look = look }, Batches.TwoState.First(fit => fit.StateCount == 2));
        string svg = SvgCanvas.Render(figure);
        Assert.All(["calm", "busy", "shut", "open", "#ff0000", "#00ff00"], text => Assert.Contains(text, svg, StringComparison.Ordinal));
        Assert.DoesNotMatch("(?i)(state|level) [12]|1→2", svg);
        FigureLayoutTests.AssertLegible(figure);
    }

    [Fact]
    public void Limits_reach_the_signal_alone_and_hide_the_labels_beyond_them()
    {
        var finish = new Finish { XRange = (0.5, 2), YRange = (-5, 7000), NoNotes = true };
        Figure trace = finish.Apply(Batches.Draw(FigureKind.Trace, Batches.TwoState[0]));
        Assert.Equal([7000, -0.4], trace.Panels.Select(panel => panel.Y.Max.Value));
        Assert.Empty(trace.Notes);

        Figure histogram = Batches.Draw(FigureKind.SignalHistogram, Batches.TwoState);
        Datum[] means = histogram.Panels.Single().Data("Level means");
        string svg = SvgCanvas.Render((finish with { YRange = null }).Apply(histogram));
        Assert.Equal([false, true], means.Select(mean => svg.Contains($">{mean.Label}<", StringComparison.Ordinal)));
        Assert.Equal("-YRange", Assert.Throws<VbDcmmException>(() => finish.Apply(Batches.Draw(FigureKind.DwellTime, Batches.TwoState))).Subject);
    }

    [Fact]
    public void Boxes_and_bars_that_begin_beyond_the_edge_are_all_drawn()
    {
        Datum[] rows = [.. Enumerable.Range(0, 9).Select(row => new Datum(-5 + (0.1 * row), row, 5, row + 0.5))];
        Mark[] marks = [new(MarkStyle.Boxes, "a", OxyColors.Red, rows) { InLegend = false },
            new(MarkStyle.Segments, "b", OxyColors.Lime, rows) { InLegend = false }];
        string svg = SvgCanvas.Render(new([[new("", new("x") { Min = 0, Max = 10 }, new("y"), marks)]]));
        Assert.Equal((9, 9), (svg.AsSpan().Count("#ff0000"), svg.AsSpan().Count("#00ff00")));
    }

    [Fact]
    public void A_narrow_log_axis_has_ticks() =>
        Assert.Equal(["2.2", "2.4", "2.6", "2.8"], new Ruler(new("") { Log = true, Min = 2.1, Max = 2.9 }, []).Ticks(300, horizontal: true)
            .Select(tick => tick.Label));

    [Theory]
    [InlineData(FigureKind.SignalHistogram)]
    [InlineData(FigureKind.DwellTime)]
    [InlineData(FigureKind.Resimulation)]
    [InlineData(FigureKind.Phi20)]
    [InlineData(FigureKind.StateCount)]
    [InlineData(FigureKind.Reliability)]
    [InlineData(FigureKind.RateScatter)]
    [InlineData(FigureKind.Rates)]
    [InlineData(FigureKind.Occupancy)]
    public void Overlaid_conditions_share_each_panel_and_have_a_colour_each(FigureKind kind)
    {
        Figure figure = Batches.Draw(kind, Batches.Usual with { Look = new() { Overlay = true }, Simulations = 1 }, Conditions.Value);
        Assert.All(figure.Panels, panel => Assert.Equal(
            [("wild type", Palette.Hex(Palette.Path(1))), ("mutant", Palette.Hex(Palette.Path(2)))],
            panel.Marks.Where(mark => mark.InLegend && mark.Rank is not null).Select(mark => (mark.Key, Palette.Hex(mark.Color))).Distinct()));
        FigureLayoutTests.AssertLegible(figure);
    }

    [Fact]
    public void Overlaid_histograms_are_densities_and_heat_maps_are_refused()
    {
        FigureOptions overlay = Batches.Usual with { Look = new() { Overlay = true } };
        Panel panel = Batches.Draw(FigureKind.SignalHistogram, overlay, Conditions.Value).Panels.Single();
        Assert.Equal(2, panel.Marks.Count);
        Assert.All(panel.Marks, mark => Assert.Equal(1, mark.Unthinned.Sum(bar => (bar.X2 - bar.X) * bar.Y2), 0.003));
        Assert.Equal(
            "-Overlay", Assert.Throws<VbDcmmException>(() => Batches.Draw(FigureKind.TransitionDensity, overlay, Conditions.Value)).Subject);
    }

    [Fact]
    public void Conditions_side_by_side_share_their_bins()
    {
        TimeTrace narrow = Batches.TwoState[0].Filtered.Trace, wide = new("wide", narrow.Signal.Select(value => 3 * value), 0.1, "wide");
        Panel[] panels = [.. Batches.Draw(FigureKind.SignalHistogram, narrow, wide).Panels];
        Assert.Equal(panels[0].Data("Measured").Select(bar => bar.X), panels[1].Data("Measured").Select(bar => bar.X));
        Assert.All(panels, panel => Assert.InRange(panel.Data("Measured").Sum(bar => bar.Y2), 4990, 5000));
    }

    [Fact]
    public void The_signals_unit_reaches_the_axes_unless_the_traces_differ()
    {
        TimeTrace trace = Batches.TwoState[0].Filtered.Trace with { SignalUnit = "pA" };
        Assert.Equal("Signal (pA)", Batches.Draw(FigureKind.Trace, trace).Panels.First().Y.Title);
        Assert.Equal("Signal (pA)", Batches.Draw(FigureKind.SignalOverTime, trace).Panels.First().Y.Title);
        Assert.Equal("Signal before (pA)", Batches.Draw(FigureKind.TransitionDensity, trace).Panels.First().X.Title);
        Figure mixed = Batches.Draw(FigureKind.SignalHistogram, trace, trace with { SignalUnit = "nA" });
        Assert.Equal("Signal", mixed.Panels.First().X.Title);
        Assert.Contains(mixed.Notes, note => note.Contains("pA and nA", StringComparison.Ordinal));
    }
}
