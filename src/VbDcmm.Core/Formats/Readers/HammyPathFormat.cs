using VbDcmm.Formats.Delimited;
using VbDcmm.Formats.Plausibility;

namespace VbDcmm.Formats.Readers;

/// <summary>HaMMy's output: frame, donor, acceptor, FRET, idealised FRET. The stored FRET is not always the ratio of the intensities.</summary>
internal sealed class HammyPathFormat() : TableFormat(TraceFormat.HammyPath)
{
    protected override bool Fits(NumberTable table, ImportOptions options) =>
        table.Width == 5 && !table.HasHeader && table[0].IsClock() && table[3].IsFretLike() && table[4].IsFretLike()
        && table[3].Stillness() < 1 && table[4].Stillness() > table[3].Stillness()
            && !(table[1].IsFretLike() && table[4].Stillness() < 0.5) && !IsFitOf(table[2], table[1]);

    /// <summary>Two molecules with their fits make five columns too.</summary>
    private static bool IsFitOf(Column steps, Column signal) =>
        steps.Stillness() > 0.5 && steps.Stillness() < 1 && steps.Values.Length >= SeriesTraits.FewestFrames
        && SeriesTraits.ChangeRate(steps.Values) < SeriesTraits.ChangeRate(signal.Values) / 2;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(table.Width == 5, content, "five");
        return new([new(table[3], table[1], table[2], Idealized: table[4])], table[0]);
    }
}
