using System.Globalization;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>How often the default scan comes within 0.1 of the best bound known, on H-DNA's own idealised paths, over ten seeds.</summary>
internal sealed class ScanAccuracy : IBenchmark
{
    public void Run(Workloads work)
    {
        var reference = File.ReadLines(Path.Combine(work.Shared, "reference", "hdna-bounds.csv")).Skip(1).Select(line => line.Split(','))
            .ToDictionary(cells => cells[0][..^".dat".Length], cells => cells[3..6].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray());
        var rows = work.Hdna.AsParallel().Select(trace =>
        {
            FilteredTrace path = HmmFilter.Run(trace, new() { UseIdealized = true });
            return (Reference: reference[trace.Name], Long: Bounds(path, new() { Restarts = 500, Tolerance = 1e-5, Seed = 0 }),
                Seeds: Enumerable.Range(1, 10).Select(seed => Bounds(path, new() { Seed = seed })).ToArray());
        }).ToArray();
        for (int k = 0; k < 5; k++)
        {
            double found = rows.SelectMany(row => row.Seeds, (row, bounds) =>
                bounds[k] > row.Seeds.Select(other => other[k]).Append(row.Long[k]).Concat(row.Reference.Skip(k).Take(1)).Max() - 0.1 ? 1.0 : 0).Average();
            double[] gaps = [.. rows.Where(row => k < row.Reference.Length).SelectMany(row => row.Seeds, (row, bounds) => bounds[k] - row.Reference[k])];
            Console.WriteLine($"  K = {k + 1}: best known on {found:P2}"
                + (gaps.Length == 0 ? ""
                    : $"; within 0.1 of the reference on {gaps.Average(gap => Math.Abs(gap) < 0.1 ? 1.0 : 0):P2}, at most {gaps.Max():F4} above it"));
        }
    }

    private static double[] Bounds(FilteredTrace path, EvidenceSettings settings) => [.. EvidenceScan.Run(path, settings).Models.Select(fit => fit.Bound)];
}
