using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.Conditions;

/// <summary>What a user must know of a comparison's conditions before quoting it. Each warning names those that it is about.</summary>
internal static class ComparisonDoubts
{
    /// <summary>What messages call a condition.</summary>
    public static string Label(string? condition) => condition is null ? "the traces with no condition" : $"'{condition}'";

    public static IEnumerable<string> Of(IReadOnlyList<ComparedCondition> conditions, ConditionRatio[] rows) =>
    [
        .. conditions.Where(condition => condition.Lender is not null).Select(OfBorrowing),
        .. OfFrames(conditions),
        .. OfErrors(conditions),
        .. OfGuesses(rows),
    ];

    private static string OfBorrowing(ComparedCondition condition)
    {
        (string name, string lender) = (Label(condition.Name), Label(condition.Lender!.Condition));
        return new LevelMatch(condition.Levels, condition.Own.Levels).HasAllOwn
            ? $"Some levels do not show in {name}, so it borrows those of {lender}. Their steps get a ratio only if enough of them are seen."
            : $"The levels do not part in {name}, so it is fitted as those of {lender}, blurred by fast jumps. Its rates rest on the model of the noise. "
                + "They mean nothing if it has a level of its own instead.";
    }

    /// <summary>A longer frame hides more of any brief dwells, which lowers the overall rates.</summary>
    private static IEnumerable<string> OfFrames(IReadOnlyList<ComparedCondition> conditions)
    {
        // Frames that are averaged have one bin in all conditions.
        bool isOneBin = conditions.All(condition => condition.Own.Settings.Resolution is not null || FrameOf(condition) < condition.Overall.Reading.Resolution);
        if (!isOneBin && !ConditionComparison.AreAlike(conditions.Min(FrameOf), conditions.Max(FrameOf)))
        {
            string each = string.Join(", ", conditions.Select(condition => Invariant($"{FrameOf(condition):G3} s in {Label(condition.Name)}")));
            yield return $"The frame times differ: {each}. If many dwells are briefer, that alone changes the rates. "
                + "To check, give the longest as -Resolution.";
        }

        static double? FrameOf(ComparedCondition condition) => condition.Own.Fits.Count == 0 ? null : condition.Own.FrameTime;
    }

    private static IEnumerable<string> OfErrors(IReadOnlyList<ComparedCondition> conditions) =>
        from alike in conditions.GroupBy(condition => condition.Overall.Sampling.Source, condition => Label(condition.Name))
        where alike.Key != ErrorSource.Replicates
        let which = alike.Count() < conditions.Count ? string.Join(", ", alike) : alike.Key == ErrorSource.Events ? "each condition" : "any condition"
        select alike.Key == ErrorSource.Events
            ? $"There is only one recording in {which}, so the limits allow only for its number of events, and may be too narrow."
            : $"There are no replicates in {which}, so the limits do not allow for changes from day to day. If you have repeats, give -Replicate on import.";

    private static IEnumerable<string> OfGuesses(ConditionRatio[] rows) =>
        from guesses in rows.Where(row => !row.Determined).GroupBy(row => row.Condition)
        select Invariant($"{guesses.Count()} ratio(s) of {Label(guesses.Key)} rest on under four events, or on a rate too fast to measure. ")
            + "They are marked with ?, or with < or > where only a limit holds.";
}
