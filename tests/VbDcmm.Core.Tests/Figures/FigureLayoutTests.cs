using System.Globalization;
using System.Text;
using System.Xml.Linq;
using OxyPlot;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Kinds;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Figures;

public class FigureLayoutTests
{
    [Theory]
    [InlineData("two levels", "")]
    [InlineData("three levels", "")]
    [InlineData("conditions", "")]
    [InlineData("picoamperes, no frame time", "Landscape")]
    [InlineData("one trace", "ClusterCount")]
    [InlineData("one state", "Reliability ClusterCount ClusterPlane KineticArrow Landscape")]
    [InlineData("flat", "TransitionDensity DwellTime Resimulation Phi20 Reliability RateScatter Rates ClusterCount ClusterPlane KineticArrow Landscape")]
    public void Every_kind_has_clear_text_and_no_empty_panel_or_says_why_not(string batch, string empty)
    {
        DcmmFit[] fits = batch switch
        {
            "two levels" => Batches.TwoState,
            "three levels" => Batches.ThreeLevel,
            "conditions" =>
                Batches.Fit(Preset.TwoState, 24, 2, (trace, i) => trace with { Condition = i < 20 ? new string('W', 90) : $"{i} mM", Name = new('M', 200) }),
            "picoamperes, no frame time" => Batches.Fit(Preset.TwoState, 2, 2, (trace, _) => new("amps", trace.Signal.Select(value => (value - 40) * 1e-12))),
            "one trace" => Batches.TwoState[..1],
            "one state" => [.. Batches.TwoState.Select(fit => fit.Models[0])],
            _ => Batches.Fit(Preset.TwoState, 2, 2, (_, _) => new("flat", Enumerable.Repeat(0.5, 500), 0.1)),
        };
        var figures = Enum.GetValues<FigureKind>().Where(kind => kind is > FigureKind.Auto and <= FigureKind.Occupancy and not FigureKind.Overlap)
            .ToDictionary(kind => kind, kind => Batches.Draw(kind, fits));
        Assert.Equal(empty, string.Join(' ', figures.Where(pair => pair.Value.Emptiness?.Length > 20).Select(pair => pair.Key)));
        Assert.All(figures.Values.Where(figure => figure.Emptiness is null), figure => AssertLegible(figure));
    }

    [Theory]
    [InlineData(new[] { 0.00025, 0.0005, 0.001, 0.002, 0.004 }, true)]
    [InlineData(new[] { 1.0, 2, 3, 4, 5 }, false)]
    [InlineData(new[] { -1.0, 0, 10 }, false)]
    [InlineData(new[] { 7.0 }, false)]
    public void A_heat_map_averages_each_cell_and_suits_its_axes_to_the_steps(double[] steps, bool log)
    {
        Figure figure =
            OverlapFigure.Draw([.. from x in steps from y in steps from value in new[] { 0.6, 0.9 } select new MapRow(null, x, y, value)], "x", "y", "Overlap");
        Panel panel = figure.Panels.Single();
        Assert.Equal(log, panel.X.Log);
        Assert.Equal(steps.Length * steps.Length, panel.Data("Overlap").Length);
        Assert.All(panel.Data("Overlap"), cell => Assert.Equal((0.75, 1), (cell.Value, steps.Count(step => cell.X < step && step < cell.X2))));
        AssertLegible(figure);
    }

    [Fact]
    public void Marks_and_labels_agree_on_where_a_point_is()
    {
        Datum[] point = [new(3, 30, Label: "here")];
        var panel = new Panel("", new("x") { Min = 0, Max = 10 }, new("y") { Log = true, Min = 1, Max = 100 },
            [new(MarkStyle.Points, "p", Palette.Ink, point) { InLegend = false }, new(MarkStyle.Labels, "l", Palette.Ink, point)]);
        var svg = XElement.Parse(SvgCanvas.Render(new([[panel]])));
        XElement dot = svg.Descendants().Single(element => element.Name.LocalName == "circle");
        OxyRect label = Texts(svg).Single(text => text.Text == "here").Box;
        Assert.Equal((double)dot.Attribute("cx"), label.Center.X, 0.1);
        Assert.InRange((double)dot.Attribute("cy") - label.Bottom, 2, 9);
        Assert.Equal(["1", "10", "100"], Texts(svg).Where(text => text.Box.Right < label.Left - 50 && text.Text.StartsWith('1')).Select(text => text.Text));
    }

    [Theory]
    [InlineData("a^{2}_{x} <b>&\"]]>", "a^{2}_{x} <b>&\"]]>")]
    [InlineData("a\u0001b\nc", "a\uFFFDb c")]
    [InlineData("Černý µM 日本 😀", "Černý µM 日本 😀")]
    public void Users_text_stays_text_in_svg(string given, string shown)
    {
        Figure figure = OverlapFigure.Draw([new(given, 1, 1, 1)], given, given, given);
        Assert.Equal(4, Texts(XElement.Parse(SvgCanvas.Render(figure))).Count(text => text.Text == shown));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    public void The_bytes_do_not_depend_on_culture_or_threads(string culture)
    {
        static byte[] Everything(int threads)
        {
            using var stream = new MemoryStream();
            using var pdf = new PdfBook();
            Figure figure = Batches.Draw(FigureKind.Evidence, Batches.TwoState[0]);
            pdf.Add(figure, new(), new HashSet<string>());
            pdf.Write(stream);
            stream.Write(PngCanvas.Render(figure, new() { Resolution = 50 }, new HashSet<string>()));
            return [.. stream.ToArray(), .. Batches.Report(Batches.TwoState, threads: threads)];
        }

        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        byte[] plain = Everything(1);
        CultureInfo.CurrentCulture = new(culture);
        Assert.Equal(Encoding.Latin1.GetString(plain), Encoding.Latin1.GetString(Everything(2)));
    }

    [Fact]
    public void A_million_frames_make_a_small_file_with_their_spikes()
    {
        TimeTrace trace = new Simulator(Presets.Get(Preset.TwoState)).Simulate(1_000_000, 1);
        double[] signal = trace.Signal.ToArray();
        (signal[123_457], signal[123_458], signal[^1]) = (9, -4, 6);
        Array.Fill(signal, double.NaN, 500_000, 10_000);
        Figure figure = Batches.Draw(FigureKind.Trace, trace with { Signal = new(signal) });
        Panel panel = figure.Panels.First();
        Assert.Equal([(123_457, 9), (123_458, -4), (999_999, 6)],
            panel.Data("Signal").Where(point => Math.Abs(point.Y) > 2).Select(point => (Math.Round(point.X * 10), point.Y)));
        Assert.True(panel.Y.Min < -4 && panel.Y.Max > 9);
        Assert.Contains(panel.Data("Signal"), point => double.IsNaN(point.Y));
        Assert.Equal(signal, panel.Marks[0].Unthinned.Select(point => point.Y));
        Assert.InRange(SvgCanvas.Render(figure).Length, 10_000, 200_000);
    }

    internal static void AssertLegible(Figure figure)
    {
        Assert.All(figure.Panels.Where(panel => panel.Message is null), panel => Assert.Contains(panel.Marks, mark => !mark.IsGuide && mark.Data.Count > 0));
        Assert.All([null, new() { Width = 85 }, new Page { Width = 180 }], size => AssertLegible(SvgCanvas.Render(figure, page: size)));
    }

    private static void AssertLegible(string text)
    {
        Assert.DoesNotMatch("=\"[^\"]*(NaN|Infinity)", text);
        var svg = XElement.Parse(text);
        double[] box = [.. ((string)svg.Attribute("viewBox")).Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
        var page = new OxyRect(0, 0, box[2], box[3]);
        (string Text, OxyRect Box)[] texts = [.. Texts(svg)];
        Assert.Empty(texts.Where(one => !page.Contains(one.Box.TopLeft) || !page.Contains(one.Box.BottomRight)).Select(one => one.Text).ToArray());
        Assert.Empty(texts.SelectMany(
            (one, i) => texts[..i].Where(other => one.Box.Intersect(other.Box).Width > 0).Select(other => $"{one.Text} on {other.Text}")).ToArray());
    }

    private static IEnumerable<(string Text, OxyRect Box)> Texts(XElement svg) =>
        from text in svg.Descendants(svg.Name.Namespace + "text")
        let size = (double)text.Attribute("font-size")
        let width = Lettering.Width(text.Value, size, text.Attribute("font-weight") is not null)
            - Lettering.Width(text.Elements().FirstOrDefault()?.Value ?? "", 0.3 * size)
        let back = width * ((string)text.Attribute("text-anchor") switch { "middle" => 0.5, "end" => 1, _ => 0 })
        let x = (double)text.Attribute("x")
        let y = (double)text.Attribute("y")
        select (text.Value, text.Attribute("transform") is null
            ? new OxyRect(x - back, y - (0.8 * size), width, size) : new OxyRect(x - (0.8 * size), y + back - width, size, width));
}
