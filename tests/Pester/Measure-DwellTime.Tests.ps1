BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'

    function Get-Spread([object[]] $Rows) { ($Rows.Phi20Values | Measure-Object -StandardDeviation).StandardDeviation }
}

Describe 'With a mean dwell of <Dwell> frames in traces of 300' -ForEach @{ Dwell = 100 }, @{ Dwell = 2 } {
    BeforeAll {
        $truth = 10 / $Dwell
        $fits = New-SyntheticTrace -Level 0.1, 0.9 -Rate $truth, $truth -FrameCount 300 -Count 300 -Seed 1 | Invoke-HmmFilter -Level 0.1, 0.9 | Measure-VbDcmmEvidence

        function Get-Coverage { $rows = @($input); $rows.Where({ $_.Lower -le $truth -and $truth -le $_.Upper }).Count / $rows.Count }
    }

    It 'the <_> intervals of the rates hold the truth' -ForEach 'Variational', 'Gibbs' {
        $fits | Get-KineticRate -Interval $_ -Samples 1000 | Where-Object Kind -EQ Transition | Get-Coverage | Should -BeGreaterThan 0.92
    }

    It 'the intervals of the dwell fits hold the truth' {
        $fits | Measure-DwellTime | Get-Coverage | Should -BeGreaterThan 0.92
    }

    It 'the pooled dwells give narrow intervals that hold the truth' {
        $rows = $fits | Measure-DwellTime -Pool
        $rows.Level | Should -Be 1, 2
        $rows | Get-Coverage | Should -Be 1
        $rows.ForEach({ $_.Upper / $_.Lower | Should -BeLessThan 1.25 })
    }
}

Describe 'Measure-DwellTime' {
    It 'rejects one exponential on ThreeState, but not after cutting, which narrows phi20' {
        $fits = New-SyntheticTrace -Preset ThreeState -Count 40 -Seed 1 | Measure-VbDcmmEvidence
        $whole, $cut = @($fits | Measure-DwellTime), @($fits | Measure-DwellTime -ByState)
        $whole.Where({ $_.PValue -lt 0.05 }).Count / $whole.Count | Should -BeGreaterThan 0.8
        $tested = $cut.Where({ $null -ne $_.PValue })
        $tested.Where({ $_.PValue -lt 0.05 }).Count / $tested.Count | Should -BeLessThan 0.1
        Get-Spread $cut | Should -BeLessThan (0.75 * (Get-Spread $whole))
    }

    It 'narrows phi20 on H-DNA by cutting' -Skip:$noShared {
        $fits = Import-TimeTrace $shared/data/hdna -Recurse -FrameTime 0.1 | Measure-VbDcmmEvidence
        Get-Spread ($fits | Measure-DwellTime -ByState) | Should -BeLessThan (0.9 * (Get-Spread ($fits | Measure-DwellTime)))
    }

    It 'pools the states of an ensemble without a warning' {
        $ensemble = New-SyntheticTrace -Preset TwoState -Count 8 -FrameCount 3000 -Seed 1 | Measure-VbDcmmEnsemble -MaxStateCount 2
        $rows = $ensemble | Measure-DwellTime -Pool -ByState -WarningVariable warnings
        $rows.ForEach({ "$($_.Level) $($_.State)" }) | Should -Be '1 1', '1 2', '2 1', '2 2'
        $rows[1].Rate / $rows[0].Rate | Should -BeGreaterThan 5
        $warnings | Should -BeNullOrEmpty
    }

    It 'keeps conditions apart when it pools' {
        $traces = 'a', 'b' | ForEach-Object { New-SyntheticTrace -Preset Homogeneous -Count 3 -Seed 1 -Condition $_ }
        $rows = $traces | Measure-DwellTime -Pool -WarningVariable warnings
        $rows.ForEach({ "$($_.Condition) $($_.Level) $($_.TraceCount)" }) | Should -Be 'a 1 3', 'a 2 3', 'b 1 3', 'b 2 3'
        $warnings | Should -BeNullOrEmpty
    }

    It 'warns of pooling unlike frame times, or states that were numbered trace by trace' {
        $traces = 0.1, 0.1, 0.2 | ForEach-Object { New-SyntheticTrace -Preset Homogeneous -Seed 1 -FrameTime $_ }
        ($traces | Measure-DwellTime -Pool -ByState -WarningVariable warnings).TraceCount | Should -Be 2, 2, 1, 1
        $warnings.Count | Should -Be 2
    }

    It 'gives a row for each exponential that the evidence supports' {
        $traces = New-SyntheticTrace -Level 0.2, 0.8 -Rate (1, 1), (0.1, 1) -Count 10 -Seed 1
        $rows = $traces | Measure-DwellTime -Pool -ComponentCount 1..4
        $rows.ForEach({ "$($_.Level): $($_.Component) of $($_.ComponentCount)" }) | Should -Be '1: 1 of 2', '1: 2 of 2', '2: 1 of 1'
        [math]::Abs($rows[0].Rate - 0.11) + [math]::Abs($rows[1].Rate - 1.01) / 10 | Should -BeLessThan 0.025
        $rows | ConvertTo-Csv | Should -Not -Match 'System\.|VbDcmm\.'
        ($traces[0] | Measure-DwellTime -ComponentCount 2 -WarningAction Ignore).Component | Should -Be 1, 2, 1, 2
        { $traces | Measure-DwellTime -ComponentCount 9 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}
