# How often do the 95% intervals hold the true rates? Simulates, filters and fits TwoState traces, and keeps those in which both states are found.
param([int] $Count = 200, [int[]] $FrameCount = (2200, 8800), [int] $Seed = 1)

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'

# The preset is defined by chances per frame of 0.1 s. These are its rate constants, by state (slow first) and level left.
function ConvertTo-Rate([double] $Forward, [double] $Back) { -10 * [math]::Log(1 - $Forward - $Back) * $Forward / ($Forward + $Back) }
$truth = @{ '1 1' = ConvertTo-Rate 0.00625 0.025; '1 2' = ConvertTo-Rate 0.025 0.00625; '2 1' = ConvertTo-Rate 0.05 0.05; '2 2' = ConvertTo-Rate 0.05 0.05 }

function Measure-Coverage([object[]] $Rates, [string] $Kind) {
    $held = foreach ($row in $Rates.Where({ $_.Kind -eq $Kind })) {
        $rate = $Kind -eq 'Switch' ? (ConvertTo-Rate 0.001 0.001) : $truth["$($row.State) $($row.From)"]
        [int]($row.Lower -le $rate -and $rate -le $row.Upper)
    }
    [math]::Round(100 * ($held | Measure-Object -Average).Average, 1)
}

foreach ($frames in $FrameCount) {
    $fits = New-SyntheticTrace -Preset TwoState -Count $Count -FrameCount $frames -Seed $Seed | Measure-VbDcmmEvidence | Where-Object StateCount -EQ 2
    foreach ($interval in 'Variational', 'Gibbs') {
        $rates = $fits | Get-KineticRate -Interval $interval
        [pscustomobject]@{
            Frames = $frames; Traces = $fits.Count; Interval = $interval
            Transitions = Measure-Coverage $rates Transition; Switches = Measure-Coverage $rates Switch
            Unsettled = @($rates.Where({ $_.RHat -and ($_.RHat -gt 1.05 -or $_.EffectiveSamples -lt 100) }) | Group-Object Name).Count
        }
    }
}
