# How well does the landscape recover a known model? Each row pools several seeds; errors are relative to the truth.
param([int[]] $Seed = 101..110)

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'
$threeState = @{ Apparent = 0.08, 0.12, 0.4, 1, 1, 0.4; Switch = 0.005 }
$twoState = @{ Apparent = 0.0625, 0.25, 0.5, 0.5; Switch = 0.01 }
$own = @{ Level = 0.1, 0.9; Count = 100 }
$cases = [ordered]@{
    'ThreeState, 100 traces'     = @{ Preset = 'ThreeState'; Count = 100 }, $threeState
    'TwoState, 100 traces'       = @{ Preset = 'TwoState'; Count = 100 }, $twoState
    'TwoState, 200 short traces' = @{ Preset = 'TwoState'; Count = 200; FrameCount = 2200 }, $twoState
    'One-way cycle of three'     = ($own + @{ Rate = (1, 0.4), (0.4, 1), (0.08, 0.12); SwitchRate = 0.01, 0, 0, 0.01, 0.01, 0 }), $null
    'Rates drawn from one cloud' = ($own + @{ Rate = (0.7, 0.7), (0.7, 0.7); RateSpread = 0.8; SwitchRate = 0.005 }), $null
}
foreach ($name in $cases.Keys) {
    $model, $truth = $cases[$name]
    $found = @($Seed | ForEach-Object { New-SyntheticTrace @model -Seed $_ | Get-EnergyLandscape })
    $right = $found.Where({ $truth -and 2 * $_.BasinCount -eq $truth.Apparent.Count })
    $errors = foreach ($landscape in $right) {
        $rates = $landscape.Basins | Sort-Object { $_.ApparentRate[0] } | ForEach-Object { $_.ApparentRate.ToArray() }
        0..($rates.Count - 1) | ForEach-Object { [Math]::Abs($rates[$_] / $truth.Apparent[$_] - 1) }
    }
    $switching = $right.Paths | ForEach-Object { $_.ForwardRate; $_.BackwardRate } | Where-Object { $_ } | ForEach-Object { $_ / $truth.Switch - 1 } | Measure-Object -AllStats
    [pscustomobject]@{
        Case            = $name
        Basins          = $found.BasinCount -join ' '
        Paths           = $found.PathCount -join ' '
        Irreversible    = $found.Where({ $_.Reversible -eq $false }).Count
        WorstRateError  = ($errors | Measure-Object -Maximum).Maximum
        SwitchRateBias  = $switching.Average
        SwitchRateNoise = $switching.StandardDeviation
    }
}
