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
