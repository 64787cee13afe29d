using System.Diagnostics;
using System.Globalization;
using VbDcmm.Results.Molecules;

namespace VbDcmm.Bench;

/// <summary>The C program that speed is measured against.</summary>
internal sealed class Yardstick(string program)
{
    /// <summary>The seconds that it spends fitting these level paths for K = 1 to the largest, as "plain" or "packed".</summary>
    public double Seconds(string kind, int largest, IEnumerable<FilteredTrace> traces)
    {
        string file = program + ".paths";
        File.WriteAllLines(file, traces.Select(trace => string.Concat(trace.LevelPath.Where(level => level > 0).Select(level => level - 1))));
        using var process = Process.Start(new ProcessStartInfo(program, [kind, $"{largest}", file]) { RedirectStandardOutput = true })!;
        return double.Parse(process.StandardOutput.ReadToEnd().Split("seconds")[1], CultureInfo.InvariantCulture);
    }
}
