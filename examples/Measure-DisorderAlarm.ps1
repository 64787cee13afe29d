# How often does Test-DynamicDisorder give a p-value under 0.05? Without disorder it should in 5% of traces. Edit the cases to match your experiment.
param([int] $Count = 400, [int] $Seed = 1, [string] $Case = '*')

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'
$cases = [ordered]@{
    'Homogeneous'                 = @{ Preset = 'Homogeneous' }
    'Homogeneous, 300 frames'     = @{ Preset = 'Homogeneous'; FrameCount = 300 }
    'Homogeneous, noise 0.3'      = @{ Preset = 'Homogeneous'; Noise = 0.3 }
    'Fast, averaged frames'       = @{ Level = 0.1, 0.9; Rate = 3, 2; FrameCount = 1500; Exposure = 'Averaged' }
    'TwoState'                    = @{ Preset = 'TwoState' }
    'TwoState, 2,200 frames'      = @{ Preset = 'TwoState'; FrameCount = 2200 }
}
foreach ($name in $cases.Keys -like $Case) {
    $model = $cases[$name]
    $tests = New-SyntheticTrace @model -Count $Count -Seed $Seed | Test-DynamicDisorder
    [pscustomobject]@{
        Case = $name
        PercentUnder05 = 100 * $tests.Where({ $_.PValue -lt 0.05 }).Count / $Count
        PercentWithStates = 100 * $tests.Where({ $_.StateCount -gt 1 }).Count / $Count
    }
}
