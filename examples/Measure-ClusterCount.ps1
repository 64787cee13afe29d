# How often does clustering find the true number of paths? Edit the cases to plan an experiment of your own.
param([int[]] $Seed = 101..105)

Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'
$scattered = @{ Level = 0.1, 0.9; Count = 270; RateSpread = 0.2 }
$cases = [ordered]@{
    'TwoState, 100 traces'           = 2, 2, @{ Preset = 'TwoState'; Count = 100 }
    'TwoState, 400 traces'           = 2, 2, @{ Preset = 'TwoState'; Count = 400 }
    'TwoState, 200 short traces'     = 2, 2, @{ Preset = 'TwoState'; Count = 200; FrameCount = 2200 }
    'ThreeState, 60 traces'          = 6, 2, @{ Preset = 'ThreeState'; Count = 60 }
    'ThreeState, 100 traces'         = 6, 2, @{ Preset = 'ThreeState'; Count = 100 }
    'ThreeState, 270 short, scatter' = 6, 2, @{ Preset = 'ThreeState'; Count = 270; FrameCount = 2200; RateSpread = 0.2 }
    'FourState, 100 traces'          = 12, 4, @{ Preset = 'FourState'; Count = 100 }
    'MixedLevels, 60 traces'         = 2, 4, @{ Preset = 'MixedLevels'; Count = 60 }
    'LinearChain, 100 traces'        = 2, 3, @{ Preset = 'LinearChain'; Count = 100 }
    '3 basins, scatter'              = 6, 2, ($scattered + @{ Rate = (2, 2), (2, 0.2), (0.3, 2); SwitchRate = 0.004; FrameCount = 1300 })
    '4 basins, scatter'              = 12, 2, ($scattered + @{ Rate = (2, 2), (2, 0.3), (0.3, 2), (0.3, 0.3); SwitchRate = 0.003; FrameCount = 3000 })
}
foreach ($name in $cases.Keys) {
    $truth, $levelCount, $model = $cases[$name]
    $counts = foreach ($one in $Seed) {
        $arrows = New-SyntheticTrace @model -Seed $one | Invoke-HmmFilter -LevelCount $levelCount | Get-KineticArrow
        @{ Found = @($arrows | Group-KineticArrow -Resamples 0).Count; WithoutResolution = @($arrows | Group-KineticArrow -Resamples 0 -MinResolution 0).Count }
    }
    [pscustomobject]@{ Case = $name; Truth = $truth; Found = $counts.Found -join ' '; WithoutResolution = $counts.WithoutResolution -join ' ' }
}
