using VbDcmm.Checks;
using VbDcmm.Tests.Checks;

namespace VbDcmm.Bench;

/// <summary>How often the model checks fail right models, and wrong ones. Each set is 12 traces of 1,000 frames.</summary>
internal sealed class AdequacyStudy : IBenchmark
{
    public void Run(Workloads work)
    {
        Report("Right models", CheckCase.Right, sets: 12);
        Report("Wrong models", CheckCase.Wrong, sets: 30);
    }

    private static void Report(string title, CheckCase[] cases, int sets)
    {
        Console.WriteLine($"  {title}");
        foreach (CheckCase each in cases)
        {
            ModelCheck[][] runs = [.. Enumerable.Range(101, sets).Select(each.Check)];
            IEnumerable<string> failures = runs.SelectMany(rows => rows).Where(row => !row.Passed)
                .GroupBy(row => row.Check).Select(rows => $"{rows.Key} {rows.Count()}");
            int failed = runs.Count(rows => rows.Any(row => !row.Passed)), blamed = runs.Count(rows => rows.Any(row => row.MayImitateDisorder));
            Console.WriteLine($"    {each.Name,-24} {failed,2} of {sets} fail, {blamed,2} on the signal   {string.Join(", ", failures)}");
        }
    }
}
