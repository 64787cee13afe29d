using System.Text.RegularExpressions;

namespace VbDcmm.Bench;

/// <summary>
/// Every cmdlet that computes, on small and large inputs: its first call in a new shell, and a later one. VBDCMM_ROWS, a regular
/// expression, chooses rows.
/// </summary>
internal sealed class CmdletSpeed : IBenchmark
{
    private const string Hdna = "Import-TimeTrace $data/hdna -Recurse -FrameTime 0.1";
    private const string LowSalt = "Import-TimeTrace $data/hdna-26mM -Recurse -FrameTime 0.1";
    private const string Binding = "Import-TimeTrace $data/kinsoft/binding -TimeUnit Milliseconds";
    private const string Level1 = "Import-TimeTrace $data/kinsoft/level1";
    private const string Current = "Import-TimeTrace $data/instruments/abf/test2.abf";
    private const string Fits = $"{Hdna} | Measure-VbDcmmEvidence";
    private const string FewPhotons = "New-SyntheticTrace -Preset TwoState -PhotonCount 4 -Count 200 -FrameCount 10000 -Seed 1";
    private const string OneState = "Measure-VbDcmmEnsemble -LevelCount 2 -MaxStateCount 1";
    private const string WholeJob = "Invoke-VbDcmm -Force -Recurse -Path $data";

    private const string LongCurrent =
        "New-SyntheticTrace -Level 0,5 -Noise 0.6 -Rate (50,50),(400,400) -SwitchRate 3 -FrameTime 2e-5 -LowPass 10000 -FrameCount 10000000 -Seed 1";

    private const string ThreeNodes = "Measure-KineticScheme (New-KineticScheme 'A <> B : ab, ba', 'B <> C : bc, cb', 'A <> C : ac, ca')";

    private const string Glycine = """
        $lists = @(
            Import-DwellList $data/instruments/glycine/A-10.scn -DeadTime 30e-6 -Variable @{ c = 10e-6 } -CriticalTime 4e-3 -Burst
            Import-DwellList $data/instruments/glycine/B-30.scn -DeadTime 30e-6 -Variable @{ c = 30e-6 } -CriticalTime 1
            Import-DwellList $data/instruments/glycine/C-100.scn -DeadTime 30e-6 -Variable @{ c = 100e-6 } -CriticalTime 0.06
            Import-DwellList $data/instruments/glycine/D-1000.scn -DeadTime 30e-6 -Variable @{ c = 1000e-6 } -CriticalTime 0.02)
        $steps = 'R <> R1 : 3*kp*c, km', 'R1 <> R2 : 2*kp*c, 2*km', 'R2 <> R3 : kp*c, 3*km', 'F1 <> F2 : 2*kfp*c, 2*kfm', 'F2 <> F3 : kfp*c, 3*kfm'
        $steps += 1..3 | ForEach-Object { "R$_ <> F$_ : delta$_, gamma$_"; "F$_ <> O$_ : beta$_, alpha$_" }
        $levels = @{ R = 1; R1 = 1; R2 = 1; R3 = 1; F1 = 1; F2 = 1; F3 = 1; O1 = 2; O2 = 2; O3 = 2 }
        $guess = @{
            alpha1 = 5000; alpha2 = 2700; alpha3 = 800; beta1 = 500; beta2 = 2000; beta3 = 15000; gamma1 = 7500; gamma2 = 1500; gamma3 = 300
            delta1 = 1200; delta2 = 12000; delta3 = 120000; kp = 4.5e6; km = 1000; kfp = 4.5e8; kfm = 2000
        }
        $flip = New-KineticScheme $steps -Level $levels -Variable c -Guess $guess -Reversible
        $lists
        """;

    private static readonly Row[] Rows =
    [
        new("Whole job: H-DNA", "", $"{WholeJob}/hdna -FrameTime 0.1"),
        new("Whole job: H-DNA, -Route TwoStage", "", $"{WholeJob}/hdna -FrameTime 0.1 -Route TwoStage"),
        new("Whole job: hairpin", "", $"{WholeJob}/kinsoft/hairpin"),
        new("Whole job: test2.abf", "", $"{WholeJob}/instruments/abf/test2.abf"),
        new("Ensemble: H-DNA", Hdna, "Measure-VbDcmmEnsemble"),
        new("Ensemble: H-DNA at 26 mM", LowSalt, "Measure-VbDcmmEnsemble"),
        new("Ensemble: binding", Binding, "Measure-VbDcmmEnsemble"),
        new("Ensemble: 2,000,000 simulated frames of 4 photons", FewPhotons, "Measure-VbDcmmEnsemble"),
        new("Ensemble: a simulated current of 10,000,000 samples", LongCurrent, "Measure-VbDcmmEnsemble -MaxStateCount 3") { Once = true },
        new("One state: kinSoft level 1", Level1, OneState) { Threads = 1 },
        new("One state: binding", Binding, OneState) { Threads = 1 },
        new("One state: H-DNA", Hdna, OneState) { Threads = 1 },
        new("Comparison: two salts", $"{Hdna} -Condition high; {LowSalt} -Condition low", "Compare-VbDcmmCondition"),
        new("Scheme: glycine", Glycine, "Measure-KineticScheme $flip -Restarts 0") { Threads = 1, LeastLogLikelihood = 264541 },
        new("Scheme: three nodes on H2MM's sample", "Import-PhotonStream $data/instruments/photons/sample_data_2det.txt", $"{ThreeNodes} -FirstNode Free")
        {
            Threads = 1,
            LeastLogLikelihood = -120030.31,
        },
        new("Search for a scheme: kinSoft level 1", Level1, "Find-KineticScheme"),
        new("Reading: H-DNA", "", Hdna) { Threads = 1 },
        new("Filter: H-DNA", Hdna, "Invoke-HmmFilter") { Threads = 1 },
        new("Filter: test2.abf", Current, "Invoke-HmmFilter"),
        new("Scan: H-DNA", $"{Hdna} | Invoke-HmmFilter", "Measure-VbDcmmEvidence") { Threads = 1, Against = "packed" },
        new("Rates of single traces: H-DNA", Fits, "Get-KineticRate"),
        new("Dwell times: H-DNA", Fits, "Measure-DwellTime"),
        new("Test of disorder: 20 traces of H-DNA", $"{Fits} | Select-Object -First 20", "Test-DynamicDisorder"),
        new("Landscape: H-DNA", Fits, "Get-EnergyLandscape"),
        new("Half amplitude: test2.abf", Current, "ConvertTo-DwellList"),
        new("Cleaning: a movie of META-SiM", "Import-TimeTrace $data/raw/labelled/cond_1_train.json.zip", "Edit-TimeTrace -Clean"),
        new("Bursts: 6A1", "Import-PhotonStream $data/instruments/photons/6A1.hdf5", "Find-PhotonBurst"),

        // No work on speed has looked at these.
        new("Untuned: ensemble of kinSoft level 2", "Import-TimeTrace $data/kinsoft/level2", "Measure-VbDcmmEnsemble -LevelCount 1..5"),
        new("Untuned: ensemble of kinSoft level 3", "Import-TimeTrace $data/kinsoft/level3", "Measure-VbDcmmEnsemble"),
        new("Untuned: ensemble of Mol3_9", "Import-TimeTrace $data/instruments/force/Mol3_9_Ext_15.txt -FrameTime 1e-4", "Measure-VbDcmmEnsemble"),
        new("Untuned: ensemble of 6A1's bursts", "Import-PhotonStream $data/instruments/photons/6A1.hdf5", "Measure-VbDcmmEnsemble"),
        new("Untuned: ensemble of a glycine list", "Import-DwellList $data/instruments/glycine/B-30.scn -DeadTime 30e-6", "Measure-VbDcmmEnsemble"),
        new("Untuned: whole job on cluster.abf", "", $"{WholeJob}/instruments/abf/cluster.abf"),
        new("Untuned: whole job on NF-kB, with cleaning", "", $"{WholeJob}/raw/nfkb/free -Clean -FrameTime 0.1"),
        new("Untuned: scheme on kinSoft level 2", "Import-TimeTrace $data/kinsoft/level2", ThreeNodes),
        new("Untuned: filter on outfinaltest78", "Import-TimeTrace $data/instruments/currents/outfinaltest78.csv -SignalColumn 2", "Invoke-HmmFilter"),
        new("Untuned: joint scan of 10 hairpins", "Import-TimeTrace $data/kinsoft/hairpin | Select-Object -First 10", "Measure-VbDcmmEvidence -Joint"),
        new("Untuned: checks of single traces, binding", $"{Binding} | Measure-VbDcmmEvidence", "Test-VbDcmmModel"),
        new("Untuned: scores of FRET spots, NF-kB", "Import-TimeTrace $data/raw/nfkb -Recurse", "Measure-TimeTrace"),
    ];

    public void Run(Workloads work)
    {
        var wanted = new Regex(Environment.GetEnvironmentVariable("VBDCMM_ROWS") ?? "");
        Dictionary<string, double> yardsticks = ((string[])["plain", "packed"])
            .ToDictionary(kind => kind, kind => Enumerable.Range(0, 2).Min(_ => work.Yardstick.Seconds(kind, 5, work.HdnaPaths)));
        Console.WriteLine($"  plain takes {yardsticks["plain"]:F2} s, and packed {yardsticks["packed"]:F2} s");
        Console.WriteLine($"  Starting a shell with the module: {work.Shell.Run("").Whole / yardsticks["plain"]:F2} x plain");
        Console.WriteLine("  | Work | Threads | First call | Later call | Peak MB |");
        foreach (Row row in Rows.Where(row => wanted.IsMatch(row.Name)))
        {
            double[] numbers = work.Shell.Numbers(row.Script(Path.Combine(work.Shared, "data")));
            string Ratio(double seconds) => $"{seconds / yardsticks[row.Against]:G2}{(row.Against == "plain" ? "" : $" of `{row.Against}`")}";
            Console.WriteLine($"  | {row.Name} | {row.Threads} | {Ratio(numbers[1])} | {(row.Once ? "" : Ratio(numbers[2..].Min()))} | {numbers[0]:F0} |");
        }
    }

    /// <param name="Name">What is timed.</param>
    /// <param name="Input">Makes what is piped in, and is not timed; empty if the job reads files.</param>
    /// <param name="Job">The command.</param>
    private sealed record Row(string Name, string Input, string Job)
    {
        // A job is repeated for at least this long, and so often, until .NET has compiled it fully.
        private const int WarmSeconds = 2, WarmCalls = 3;

        public int Threads { get; init; } = 2;

        public string Against { get; init; } = "plain";

        public bool Once { get; init; }

        /// <summary>What other programs reach, so that no speed comes from stopping early.</summary>
        public double? LeastLogLikelihood { get; init; }

        /// <summary>It gives the peak memory of the first call, and then the seconds of each call.</summary>
        public string Script(string data) => $$"""
            $data = {{Shell.Quote(data)}}; $ErrorActionPreference = 'SilentlyContinue'
            $in = . { {{Input}} }
            function Measure-Job {
                $clock = [Diagnostics.Stopwatch]::StartNew()
                $out = {{(Input == "" ? "" : "$in | ")}}{{Job}} -ThrottleLimit {{Threads}}
                $clock.Elapsed.TotalSeconds
                if (-not $out{{(LeastLogLikelihood is null ? "" : $" -or $out.LogLikelihood -lt {LeastLogLikelihood}")}}) { exit 1 }
            }
            $first = Measure-Job
            [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1e6
            $first
            $warming = [Diagnostics.Stopwatch]::StartNew()
            for ($call = 0; -not ${{Once}} -and ($call -lt {{WarmCalls}} -or $warming.Elapsed.TotalSeconds -lt {{WarmSeconds}}); $call++) { Measure-Job }
            """;
    }
}
