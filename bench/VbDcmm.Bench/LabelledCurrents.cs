using System.Globalization;
using VbDcmm.Instruments.Frames.Filtering;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>The filter against the open channels that Celik et al. labelled in each sample.</summary>
internal sealed class LabelledCurrents : IBenchmark
{
    public void Run(Workloads work)
    {
        foreach ((string name, int levelCount) in new[] { ("outfinaltest10", 2), ("outfinaltest78", 2), ("outfinaltest985sined", 6) })
        {
            double[][] rows =
            [
                .. File.ReadLines(Path.Combine(work.Shared, "data", "instruments", "currents", $"{name}.csv"))
                    .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))),
            ];
            FilteredTrace path = HmmFilter.Run(new(name, rows.Select(row => row[1]), frameTime: 1e-4), new() { LevelCount = levelCount });
            Console.WriteLine($"  {name}: {rows.Zip(path.LevelPath, (row, level) => row[2] + 1 == level ? 1.0 : 0).Average():P2} of the samples are right");
        }
    }
}
