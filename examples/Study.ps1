# What the studies here share. Dot-source it.
Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')

# Filtered traces of two states and two levels. As in the paper, the arguments are probabilities per frame; the first state's are 0.05 each way.
function New-StudyTrace([double[]] $Second, [double[]] $Switching = (0.001, 0.001), [int] $FrameCount, [int] $Count, [int] $Seed) {
    # New-SyntheticTrace takes rate constants per second, at 0.1 s a frame.
    $first, $other, $switches = (0.05, 0.05), $Second, $Switching | ForEach-Object {
        $scale = - [Math]::Log(1 - $_[0] - $_[1]) / ($_[0] + $_[1]) / 0.1
        , @(($scale * $_[0]), ($scale * $_[1]))
    }
    New-SyntheticTrace -Level 0.1, 0.9 -Noise 0.075 -Rate $first, $other -SwitchRate $switches -FrameCount $FrameCount -Count $Count -Seed $Seed |
        Invoke-HmmFilter -WarningAction SilentlyContinue
}

# One row of a study: the point's own columns, then how well its traces were decoded. Fit holds parameters of Measure-VbDcmmEvidence.
function Measure-Study([object[]] $Trace, [System.Collections.IDictionary] $Point, [hashtable] $Fit = @{}) {
    $fits = @($Trace | Measure-VbDcmmEvidence @Fit -WarningAction SilentlyContinue)
    $overlap = $fits | Measure-Object Overlap -Average -StandardDeviation
    [pscustomobject]($Point + [ordered]@{
            FrameCount      = $fits[0].StatePath.Count
            Overlap         = $overlap.Average
            OverlapError    = $overlap.StandardDeviation / [Math]::Sqrt($fits.Count)
            StateCountRight = $fits.Where({ $_.StateCount -eq [System.Collections.Generic.HashSet[int]]::new($_.Filtered.Trace.TrueStatePath).Count }).Count / $fits.Count
            FittedDTotal    = ($fits.Where({ $null -ne $_.DTotal }) | Measure-Object DTotal -Average).Average
        })
}

# The DTotal of the true model behind New-StudyTrace.
function Get-TrueDTotal([double[]] $Second, [double[]] $Switching = (0.001, 0.001)) {
    $conf = $Second | ForEach-Object { [Math]::Abs([Math]::Log2($_ / 0.05)) } | Measure-Object -Average
    $inner = (0.05 / $Switching[0]), (0.05 / $Switching[0]), ($Second[0] / $Switching[1]), ($Second[1] / $Switching[1]) |
        ForEach-Object { [Math]::Abs([Math]::Log2($_)) } | Measure-Object -Average
    $conf.Average + 0.8 * $inner.Average
}
