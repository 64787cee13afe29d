using System.Diagnostics;
using System.Globalization;

namespace VbDcmm.Bench;

/// <summary>Runs a script in a new PowerShell with the built module, in an empty folder.</summary>
internal sealed class Shell(string[] command)
{
    private static readonly string Manifest = Path.GetFullPath("../../../../VbDcmm.psd1", AppContext.BaseDirectory);

    public static string Quote(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>The seconds from starting the shell to its exit, those of the script alone, and the peak memory.</summary>
    public (double Whole, double Script, double Megabytes) Run(string script)
    {
        double[] numbers = [];
        double whole = Timing.Seconds(() => numbers = Numbers($$"""
            $clock = [Diagnostics.Stopwatch]::StartNew()
            $null = & { {{script}} }
            $clock.Elapsed.TotalSeconds, ([Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1e6)
            """));
        return (whole, numbers[0], numbers[1]);
    }

    /// <summary>What a script outputs.</summary>
    public double[] Numbers(string script)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        string all = $$"""
            $ErrorActionPreference = 'Stop'; $WarningPreference = $ProgressPreference = 'SilentlyContinue'
            Import-Module {{Quote(Manifest)}}
            $numbers = . { {{script}} }
            [Console]::Write("$numbers")
            """;
        var start = new ProcessStartInfo(command[0], [.. command[1..], "-Command", all]) { RedirectStandardOutput = true, WorkingDirectory = folder.FullName };
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        folder.Delete(recursive: true);
        return [.. output.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
    }
}
