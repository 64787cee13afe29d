using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Report;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Results;

namespace VbDcmm.Tests.Figures;

public class LimitTests
{
    [Fact]
    public void A_basin_whose_rates_are_limits_gets_arrows_and_no_point()
    {
        BasinNetwork.Node[] basins =
        [
            new([0.001, 9], [0.001, 40], 100, 3) { Known = [(0, 0.05, true, false), (25, double.PositiveInfinity, false, true)] },
            new([2, 3], [2.2, 3.3], 100, 3) { Known = [(2, 2.4, false, false), (3, 3.6, false, false)] },
        ];
        Landscape landscape = new BasinNetwork(null, 0.1, new(["1>2", "2>1"]), basins, [0, 5, 5, 0]).ToLandscape(3);
        Mark[] marks = [.. Batches.Draw(FigureKind.Landscape, landscape).Panels.Last().Marks];
        Assert.Equal(["Basin 2"], marks.Where(mark => mark.Style == MarkStyle.Points).Select(mark => mark.Name));
        Assert.Equal(
            [(0.05, 9.0, 0.0, 9.0), (0.05, 9.0, 0.05, double.PositiveInfinity)],
            marks.Single(mark => mark.Style == MarkStyle.Limits).Data.Select(arrow => (arrow.X, arrow.Y, arrow.X2, arrow.Y2)));
    }

    [Fact]
    public void A_table_shows_a_limit_and_not_the_fitted_value()
    {
        var rate = new KineticRate("a", null, 0.1) { Rate = 7.77, Lower = 2.5, Upper = 12, EventCount = 4 };
        string table = ReportTables.Rates("", [rate with { IsUnseen = true }, rate with { IsLowerLimit = true }]);
        Assert.Matches("(?s)&lt; 12</td><td>upper limit.*&gt; 2.5</td><td>lower limit", table);
        Assert.DoesNotContain("7.77", table, StringComparison.Ordinal);
    }
}
