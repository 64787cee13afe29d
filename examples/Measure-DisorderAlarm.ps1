# How often does Test-DynamicDisorder give a p-value under 0.05? Without disorder it should in 5% of traces. Edit the cases to match your experiment.
param([int] $Seed = 1, [string] $Case = '*')

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'
$threeLevels = @{ Level = 0.1, 0.5, 0.9; Rate = 0.6, 1, 0.6, 0.8, 1, 0.8; FrameCount = 2000; Exposure = 'Averaged'; Count = 200 }

# Each case is what to simulate, and how to filter it.
$cases = [ordered]@{
    'Homogeneous'                = @{ Preset = 'Homogeneous'; Count = 400 }, @{}
    'Homogeneous, 300 frames'    = @{ Preset = 'Homogeneous'; Count = 400; FrameCount = 300 }, @{}
    'Homogeneous, noise 0.3'     = @{ Preset = 'Homogeneous'; Count = 200; Noise = 0.3 }, @{}
    '3 levels, averaged'         = $threeLevels, @{ LevelCount = 3 }
    '3 levels, taken as instant' = $threeLevels, @{ LevelCount = 3; Exposure = 'Instant' }
    'TwoState'                   = @{ Preset = 'TwoState'; Count = 100 }, @{}
    'TwoState, 2,200 frames'     = @{ Preset = 'TwoState'; Count = 100; FrameCount = 2200 }, @{}
}
foreach ($name in $cases.Keys -like $Case) {
    $model, $filter = $cases[$name]
    $tests = New-SyntheticTrace @model -Seed $Seed | Invoke-HmmFilter @filter | Test-DynamicDisorder
    [pscustomobject]@{
        Case = $name; Traces = $tests.Count
        PercentUnder05 = 100 * $tests.Where({ $_.PValue -lt 0.05 }).Count / $tests.Count
        PercentWithStates = 100 * $tests.Where({ $_.StateCount -gt 1 }).Count / $tests.Count
    }
}
