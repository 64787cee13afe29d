using System.Text;
using VbDcmm.Cleaning;
using VbDcmm.Formats.Tables;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Cleaning;

public class TraceSelectionTests
{
    [Theory]
    [InlineData("Name,Keep,Start,End,Label\né,True,2,4,x\n", "utf-8")]
    [InlineData("Name,Keep,Start,End,Label\né,True,2,4, x \n", "utf-8")]
    [InlineData("label;END;start;keep;name;Note\r\nx;4;2;TRUE;é;a,b\r\n;;;;;\r\n", "latin1")]
    [InlineData("\ufeffName\tKeep\tStart\tEnd\tLabel\né\t1\t 2\t4\tx", "utf-16")]
    public void A_selection_reads_as_spreadsheets_rewrite_it(string text, string encoding) => Assert.Equal(
        new SelectionRow("é") { Keep = true, Start = 2, End = 4, Label = "x" },
            Assert.Single(Read(Encoding.GetEncoding(encoding).GetBytes(text)).Rows));

    [Theory]
    [InlineData("", 1)]
    [InlineData("Name,Start\na,1", 1)]
    [InlineData("Name,Keep\na,maybe", 2)]
    [InlineData("Name,Keep\n,True", 2)]
    [InlineData("Name,Keep\na,True\na,False", 3)]
    [InlineData("Name,Keep\na,True,b", 2)]
    [InlineData("Name,Keep\na\"b,True", 2)]
    [InlineData("Name,Keep,Start,End\na,True,1.5,", 2)]
    [InlineData("Name,Keep,Start,End\na,True,-1,", 2)]
    [InlineData("Name,Keep,Start,End\na,True,5,4", 2)]
    public void A_bad_row_is_refused_by_its_line(string text, long line)
    {
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => Read(Encoding.UTF8.GetBytes(text)));
        Assert.Equal(("InvalidSelection", line), (fault.ErrorId, fault.Line));
    }

    [Fact]
    public void A_row_of_the_traces_condition_comes_first_and_every_mismatch_is_told()
    {
        SelectionRow[] rows =
        [
            new("a") { Keep = true, Label = "Fast" },
            new("a") { Condition = "high", Keep = false },
            new("b") { Keep = true, Label = "slow" },
            new("gone") { Keep = true, Label = "fast" },
        ];
        var selection = new TraceSelection(rows, labels: ["fast", "typo"]);
        (string Name, string Condition)[] input = [("a", "low"), ("a", "high"), ("a", "middle"), ("b", "low"), ("new", "low")];
        TimeTrace[] traces = [.. input.Select(trace => new TimeTrace(trace.Name, [1, 2, 3], condition: trace.Condition))];
        Assert.Equal(["low", null, "middle", null, null], traces.Select(trace => selection.Apply(trace)?.Condition));
        Assert.Equal(["new", "a", "gone", "typo"], selection.Warnings().Select(warning => warning.Split("such as ")[1].Split('.')[0]));
    }

    private static TraceSelection Read(byte[] bytes)
    {
        using var folder = new ScratchFolder();
        return SelectionFile.Read(folder.Write("selection.csv", bytes));
    }
}
