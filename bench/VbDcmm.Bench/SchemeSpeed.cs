namespace VbDcmm.Bench;

/// <summary>The ten-node scheme of the glycine receptor on its four records, on one thread, through the cmdlet, with its checks.</summary>
internal sealed class SchemeSpeed : IBenchmark
{
    public void Run(Workloads work)
    {
        string folder = Shell.Quote(Path.Combine(work.Shared, "data", "instruments", "glycine"));
        string setup = $$"""
            $lists = @(
                Import-DwellList (Join-Path {{folder}} A-10.scn) -DeadTime 30e-6 -Variable @{ c = 10e-6 } -CriticalTime 4e-3 -Burst
                Import-DwellList (Join-Path {{folder}} B-30.scn) -DeadTime 30e-6 -Variable @{ c = 30e-6 } -CriticalTime 1
                Import-DwellList (Join-Path {{folder}} C-100.scn) -DeadTime 30e-6 -Variable @{ c = 100e-6 } -CriticalTime 0.06
                Import-DwellList (Join-Path {{folder}} D-1000.scn) -DeadTime 30e-6 -Variable @{ c = 1000e-6 } -CriticalTime 0.02)
            $steps = 'R <> R1 : 3*kp*c, km', 'R1 <> R2 : 2*kp*c, 2*km', 'R2 <> R3 : kp*c, 3*km', 'F1 <> F2 : 2*kfp*c, 2*kfm', 'F2 <> F3 : kfp*c, 3*kfm'
            $steps += 1..3 | ForEach-Object { "R$_ <> F$_ : delta$_, gamma$_"; "F$_ <> O$_ : beta$_, alpha$_" }
            $levels = @{ R = 1; R1 = 1; R2 = 1; R3 = 1; F1 = 1; F2 = 1; F3 = 1; O1 = 2; O2 = 2; O3 = 2 }
            $guess = @{
                alpha1 = 5000; alpha2 = 2700; alpha3 = 800; beta1 = 500; beta2 = 2000; beta3 = 15000; gamma1 = 7500; gamma2 = 1500; gamma3 = 300
                delta1 = 1200; delta2 = 12000; delta3 = 120000; kp = 4.5e6; km = 1000; kfp = 4.5e8; kfm = 2000
            }
            $flip = New-KineticScheme $steps -Level $levels -Variable c -Guess $guess -Reversible
            function Invoke-Fit {
                $clock.Restart()
                if (($lists | Measure-KineticScheme $flip -Restarts 0 -ThrottleLimit 1).LogLikelihood -lt 264541) { throw 'The fit fell short.' }
            }

            """;
        double Plain() => work.Yardstick.Seconds("plain", 5, work.HdnaPaths);
        Timing.Compare("Glycine, the first fit in a shell", () => work.Shell.Run($"{setup}Invoke-Fit").Script, "plain", Plain, rounds: 2);
        Timing.Compare("Glycine, a later fit", () => work.Shell.Run($"{setup}Invoke-Fit; Invoke-Fit").Script, "plain", Plain, rounds: 2);
    }
}
