BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $traces = New-SyntheticTrace -Preset TwoState -Count 16 -FrameCount 1200 -Seed 1 -Condition 'salt'
    $ensemble = $traces | Measure-VbDcmmEnsemble -MaxStateCount 3
}

Describe 'Measure-VbDcmmEnsemble' {
    It 'finds two states, and lists every model with one chosen' {
        $ensemble.StateCount | Should -Be 2
        "$($ensemble.Verdict)" | Should -Be 'Dynamic'
        $ensemble.Fits.Name | Should -Be $traces.Name
        ($ensemble.Models | Where-Object Chosen).Evidence | Should -Be $ensemble.Evidence
        $ensemble.Models.StateCount | Sort-Object -Unique | Should -Be 1, 2, 3
    }

    It 'keeps conditions apart, and goes on past a bad trace' {
        $still = New-SyntheticTrace -Preset Homogeneous -Count 3 -FrameCount 400 -Seed 1 -Condition 'plain'
        $short = 1, 2 | ConvertTo-TimeTrace -Name short -FrameTime 0.1 -Condition 'plain'
        $fits = @($traces[0..2]; $short; $still) | Measure-VbDcmmEnsemble -MaxStateCount 1 -ErrorVariable faults -ErrorAction SilentlyContinue -WarningAction Ignore
        $fits.Condition | Should -Be 'plain', 'salt'
        $fits.TraceCount | Should -Be 3, 3
        $faults.FullyQualifiedErrorId | Should -BeLike 'TraceTooShort,*'
    }

    It 'fits only what it is told to' {
        $fit = $traces | Measure-VbDcmmEnsemble -MinStateCount 2 -MaxStateCount 2 -Exposure Averaged -Switching ByLevel -RateModel PerTrace
        "$($fit.StateCount) $($fit.Exposure) $($fit.Switching) $($fit.RateModel)" | Should -Be '2 Averaged ByLevel PerTrace'
        ($fit | Get-KineticRate | Where-Object Kind -EQ Switch).Level | Should -Be 1, 1, 2, 2
        { $traces | Measure-VbDcmmEnsemble -LevelCount 0..2 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }

    It 'feeds rates, states, frames, dwells and the landscape' {
        $rates = $ensemble | Get-KineticRate
        $rates.Count | Should -Be 6
        $rates[2].Lower | Should -BeLessThan 0.527
        $rates[2].Upper | Should -BeGreaterThan 0.527
        ($ensemble | Get-HiddenState).Occupancy | Should -Be $ensemble.Occupancy.ToArray()
        ($ensemble | Get-EnergyLandscape).Paths[0].ForwardRate | Should -Be $rates[4].Rate
        $frames = $ensemble.Fits[0] | Get-TraceFrame
        $frames.State | Should -Be $ensemble.Fits[0].StatePath.ToArray()
        ($frames.StateProbability | Measure-Object -Average).Average | Should -BeGreaterThan 0.8
        ($ensemble | Get-DwellTime).Name | Select-Object -Unique | Should -Be $traces.Name
        ($ensemble | Measure-DwellTime -ByState).State | Sort-Object -Unique | Should -Be 1, 2
    }

    It 'gives overall rates that lie between those of its states, and only for an ensemble' {
        $overall, $states = ($ensemble | Get-KineticRate -Overall), ($ensemble | Get-KineticRate | Where-Object { $_.State -and $_.From -eq 1 })
        $overall.Kind | Should -Be 'Overall', 'Overall'
        $states[0].Rate -lt $overall[0].Rate -and $overall[0].Rate -lt $states[1].Rate | Should -BeTrue
        ($ensemble | Get-KineticRate -SubState | Measure-Object State -Maximum).Maximum | Should -Be $ensemble.SubStateCount
        { $ensemble.Fits[0] | Get-KineticRate -Overall -ErrorAction Stop } | Should -Throw -ErrorId 'WrongInput,*'
    }

    It 'holds the levels and the bin that it is given, and takes one state for a request' {
        $flawed = New-SyntheticTrace -Level 0.2, 0.8 -Rate 0.3, 0.3 -NoiseSkewness 1 -Shift 0.05 -ShiftRate 0.1 -ShiftTime 1 -Clip 0.15, 1 -Count 5 -Seed 1
        ($flawed[0].Signal | Measure-Object -Minimum).Minimum | Should -Be 0.15
        $held = $flawed | Measure-VbDcmmEnsemble -Level 0.21, 0.81 -FixedLevel -Resolution 0.2 -MaxStateCount 1 -WarningVariable said
        $held.Levels.ForEach({ [Math]::Round($_, 2) }) | Should -Be 0.21, 0.81
        $held.Resolution | Should -Be 0.2
        "$said" | Should -Not -Match 'MaxStateCount'
        { $flawed | Measure-VbDcmmEnsemble -FixedLevel } | Should -Throw -ErrorId 'InvalidSetting,*'
    }

    It 'has no Gibbs intervals' {
        { $ensemble | Get-KineticRate -Interval Gibbs -ErrorAction Stop } | Should -Throw -ErrorId 'GibbsNeedsLevelPath,*'
        { $ensemble.Fits[0] | Get-KineticRate -Interval Gibbs -ErrorAction Stop } | Should -Throw -ErrorId 'GibbsNeedsLevelPath,*'
    }
}

Describe 'Measure-VbDcmmEvidence -Joint' {
    It 'chooses the levels and the exposure, and emits every model' {
        $models = New-SyntheticTrace -Preset ThreeLevel -FrameCount 1500 -Exposure Averaged -Seed 1 |
            Measure-VbDcmmEvidence -Joint -LevelCount 2..4 -MaxStateCount 2 -AllModels
        $models.ModelSize | Should -Be 1, 2
        "$($models[0].Filtered.LevelCount) $($models[0].Filtered.Exposure)" | Should -Be '3 Averaged'
    }

    It 'is needed for -LevelCount' {
        { $traces | Measure-VbDcmmEvidence -LevelCount 3 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}
