using VbDcmm.Fitting.Filtering;
using VbDcmm.Paper.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Report;

/// <summary>
/// Rewords the two stages' warnings for a run that has an ensemble too. They advise steps that the ensemble has taken better:
/// a user who followed them would force on it more levels than the data resolve, or quote worse rates.
/// </summary>
internal static class SupersededAdvice
{
    private static readonly (string Alone, string Beside)[] Wordings =
    [
        (StraddleCheck.Advice, "Quote the model's rates, which allow for that."),
        (InstrumentFilter.MoreLevelsAdvice, "The ensemble has judged the levels from all traces."),
        (ArrowLandscape.EnsembleAdvice, "the ensemble's allow for that."),
        (ArrowLandscape.NoLandscapeAdvice, "The report shows the ensemble's, if it has several states."),
    ];

    public static ValueList<string> Reword(IEnumerable<string> warnings) => new([.. warnings.Select(Reword)]);

    /// <summary>The result as the prompt is to warn of it: without the doubt about fast rates, since nobody is to quote those.</summary>
    public static IAnalysisResult ForPrompt(IAnalysisResult result) => result switch
    {
        FilteredTrace { Warnings.Count: > 0 } path =>
            path with { Warnings = Reword(path.Warnings.Where(warning => !warning.EndsWith(StraddleCheck.Advice, StringComparison.Ordinal))) },
        _ => result,
    };

    public static Landscape Reword(Landscape landscape) => landscape with { Warnings = Reword(landscape.Warnings) };

    private static string Reword(string warning) =>
        Wordings.Aggregate(warning, (text, wording) => text.Replace(wording.Alone, wording.Beside, StringComparison.Ordinal));
}
