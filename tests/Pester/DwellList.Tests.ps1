BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $current = New-SyntheticTrace -Level -2, 0 -Rate 300, 100 -Noise 0.15 -FrameTime 5e-5 -LowPass 2000 -FrameCount 60000 -Seed 1
    $list = $current | ConvertTo-DwellList
}

Describe 'ConvertTo-DwellList' {
    It 'makes the level at zero shut, unless another is named' {
        [Math]::Abs($list.Amplitudes[1] + 2) | Should -BeLessThan 0.1
        [Math]::Abs($list.OpenProbability - 0.25) | Should -BeLessThan 0.05
        [Math]::Abs(($current | ConvertTo-DwellList -ShutLevel 1).OpenProbability + $list.OpenProbability - 1) | Should -BeLessThan 1e-3
    }

    It 'takes the levels of a fit' {
        $filtered = $current | Edit-TimeTrace -End 9999 | Invoke-HmmFilter -WarningAction Ignore
        ($filtered | ConvertTo-DwellList).Amplitudes | Should -Be $filtered.Levels[1, 0]
    }

    It 'warns of a dead time that the record does not support' {
        $null = $current | ConvertTo-DwellList -DeadTime 2e-5 -WarningVariable said -WarningAction SilentlyContinue
        "$said" | Should -Match 'support a dead time'
    }

    It 'reports what is no trace, and goes on' {
        $lists = 'word', $current | ConvertTo-DwellList -ErrorVariable faults -ErrorAction SilentlyContinue
        $faults.FullyQualifiedErrorId | Should -BeLike 'WrongInput,*'
        $lists.DwellCount | Should -Be $list.DwellCount
    }
}

Describe 'A dwell list' {
    It 'comes back from the table of its dwells' {
        $list | Get-DwellTime | Export-Csv $TestDrive/dwells.csv
        $again = Import-DwellList $TestDrive/dwells.csv -DeadTime $list.DeadTime
        $again.Durations | Should -Be $list.Durations
        $again.Levels | Should -Be $list.Levels
    }

    It 'gives rates, alone or pooled' {
        $rates = ($list | Measure-DwellTime).Rate
        [Math]::Abs($rates[0] / 100 - 1), [Math]::Abs($rates[1] / 300 - 1) | Should -BeLessThan 0.2
        ($list | Measure-DwellTime -Pool).Rate | Should -Be $rates
    }

    It 'has each opening in one group' {
        ($list | Measure-DwellGroup -CriticalTime 0.01 | Measure-Object OpeningCount -Sum).Sum | Should -Be $list.OpenCount
    }
}

Describe 'Modes of gating' {
    BeforeAll {
        $scheme = New-KineticScheme 'C <> O : b, a', 'D <> P : b2, a2', 'C <> D : s, s', 'O <> P : s, s' -Level @{ C = 1; O = 2; D = 1; P = 2 } -Guess @{
            b = 100; a = 1000; b2 = 1000; a2 = 350; s = 3
        }
        $modal = New-SyntheticTrace -Scheme $scheme -Level 0, 2 -Noise 0.2 -FrameTime 5e-5 -LowPass 2000 -FrameCount 80000 -Seed 1 | ConvertTo-DwellList
        $run = $modal | Invoke-VbDcmm -OutputPath $TestDrive/modes
        $fit = Import-VbDcmmResult $TestDrive/modes/result.vbdcmm
    }

    It 'are in the tables, the result file and the report' {
        $run.Verdict, $run.TraceCount | Should -Be 'Dynamic', 1
        $open = [double[]] (Import-Csv $TestDrive/modes/states.csv).OpenProbability
        [Math]::Abs($open[0] - 0.09), [Math]::Abs($open[1] - 0.74) | Should -BeLessThan 0.05
        ($fit | Get-HiddenState).OpenProbability | Should -Be $open
        ($fit | Get-DwellTime).Duration | Should -Be $modal.Durations
        Get-Content $run.ReportPath -Raw | Should -Match '(?s)Open probability.*Dwell times.*taken as missed'
    }

    It 'come again from the saved fit' {
        ($fit | Measure-VbDcmmEnsemble).Summary | Should -Be $fit.Summary
        (& $TestDrive/modes/rerun.ps1 -OutputPath $TestDrive/again).Rates.Rate | Should -Be $run.Rates.Rate
    }
}

Describe 'Measure-KineticScheme on an inward current' {
    It 'puts O on the open level, unless -ShutLevel names that one' {
        $scheme = New-KineticScheme 'C <> O : beta, alpha'
        $short = $current | Edit-TimeTrace -End 29999
        [Math]::Abs(($short | Measure-KineticScheme $scheme).Parameters[0].Value / 100 - 1) | Should -BeLessThan 0.3
        [Math]::Abs(($short | Measure-KineticScheme $scheme -ShutLevel 1).Parameters[0].Value / 300 - 1) | Should -BeLessThan 0.3
    }
}
