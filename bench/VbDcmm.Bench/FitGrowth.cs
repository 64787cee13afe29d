namespace VbDcmm.Bench;

/// <summary>Every kind of fit through its cmdlet, on two threads and once compiled, with ten times the frames, traces or photons.</summary>
internal sealed class FitGrowth : IBenchmark
{
    private const int LeastSeconds = 8;

    private const string Traces = "New-SyntheticTrace -Preset TwoState -Seed 1";
    private const string Photons = "New-SyntheticTrace -Level 0.2,0.8 -Rate (500,500),(5000,5000) -SwitchRate 50 -Seed 1 -BackgroundRate 1000";
    private const string Current = "New-SyntheticTrace -Level 0,5 -Noise 0.6 -Rate 200,400 -FrameTime 2e-5 -LowPass 5000 -Seed 1 -FrameCount $n";
    private const string Scheme = "Measure-KineticScheme (New-KineticScheme 'A <> B : k1, k2', 'B <> C : k3, k4' -Level @{ A = 1; B = 1; C = 2 })";

    // $n is the size.
    private static readonly (string What, int Size, string Input, string Fit)[] Cases =
    [
        ("Filter, frames", 200_000, $"{Traces} -FrameCount $n", "Invoke-HmmFilter"),
        ("Filter, traces", 500, $"{Traces} -FrameCount 1000 -Count $n", "Invoke-HmmFilter"),
        ("Scan, frames", 200_000, $"{Traces} -FrameCount $n | Invoke-HmmFilter", "Measure-VbDcmmEvidence"),
        ("Scan, traces", 500, $"{Traces} -FrameCount 1000 -Count $n | Invoke-HmmFilter", "Measure-VbDcmmEvidence"),
        ("Joint scan, frames", 20_000, $"{Traces} -FrameCount $n", "Measure-VbDcmmEvidence -Joint"),
        ("Dwell times, frames", 200_000, $"{Traces} -FrameCount $n | Invoke-HmmFilter", "Measure-DwellTime"),
        ("Ensemble, frames", 200_000, $"{Traces} -FrameCount $n", "Measure-VbDcmmEnsemble"),
        ("Ensemble, traces", 200, $"{Traces} -FrameCount 1000 -Count $n", "Measure-VbDcmmEnsemble"),
        ("Ensemble, seconds of bursts", 20, $"{Photons} -PhotonRate 2e5 -BurstTime 0.002 -Duration $n | Find-PhotonBurst", "Measure-VbDcmmEnsemble"),
        ("Ensemble, seconds of one molecule", 1, $"{Photons} -PhotonRate 5e4 -Duration $n", "Measure-VbDcmmEnsemble"),
        ("Ensemble, samples of a current", 300_000, Current, "Measure-VbDcmmEnsemble"),
        ("Half amplitude, samples", 300_000, Current, "ConvertTo-DwellList"),
        ("Whole job, traces", 100, $"{Traces} -FrameCount 1000 -Count $n", "Invoke-VbDcmm -Force"),
        ("Comparison, traces", 50, "1, 2 | ForEach-Object { New-SyntheticTrace -Preset TwoState -Seed $_ -FrameCount 1000 -Count $n -Condition $_ }",
            "Compare-VbDcmmCondition"),
        ("Scheme, frames", 200_000, $"{Traces} -FrameCount $n", Scheme),
        ("Scheme, traces", 200, $"{Traces} -FrameCount 1000 -Count $n", Scheme),
        ("Scheme, seconds of bursts", 20, $"{Photons} -PhotonRate 2e5 -BurstTime 0.002 -Duration $n | Find-PhotonBurst", Scheme),
        ("Scheme, dwells", 20_000, DwellList, Scheme),
        ("Search for a scheme, dwells", 20_000, DwellList, "Find-KineticScheme -MaxNodeCount 3"),
    ];

    // Shut times of two kinds, and open times of one.
    private static string DwellList => """
        $random = [Random]::new(1)
        $rows = foreach ($i in 1..$n) {
            $mean = $i % 2 ? 0.002 : $random.NextDouble() -lt 0.5 ? 0.001 : 0.02
            "$(1 + $i % 2),$((-$mean * [Math]::Log(1 - $random.NextDouble())).ToString([cultureinfo]::InvariantCulture))"
        }
        Set-Content dwells.csv (@('level,duration (s)') + $rows)
        Import-DwellList dwells.csv -DeadTime 50e-6
        """;

    public void Run(Workloads work)
    {
        Console.WriteLine("  | Fit | From | Time | Memory taken |");
        foreach ((string what, int size, string input, string fit) in Cases)
        {
            // Each round gives the smaller input ten calls, so that both are timed for about as long, and meet the same machine.
            double[][] rounds = [.. work.Shell.Numbers($$"""
                $make = { param($n) {{input}} }
                $small, $large = (& $make {{size}}), (& $make {{10 * size}})
                function Measure-Fit($data, $calls) {
                    $before = [GC]::GetTotalAllocatedBytes()
                    (Measure-Command { foreach ($call in 1..$calls) { $data | {{fit}} -ThrottleLimit 2 } }).TotalSeconds / $calls
                    ([GC]::GetTotalAllocatedBytes() - $before) / $calls
                }
                $null = Measure-Fit $small 2
                $clock = [Diagnostics.Stopwatch]::StartNew()
                do { Measure-Fit $small 10; Measure-Fit $large 1 } while ($clock.Elapsed.TotalSeconds -lt {{LeastSeconds}})
                """).Chunk(4)];
            double Ratio(int column) => rounds.Min(round => round[2 + column]) / rounds.Min(round => round[column]);
            Console.WriteLine($"  | {what} | {size:N0} | {Ratio(0):F1} | {Ratio(1):F1} |");
        }
    }
}
