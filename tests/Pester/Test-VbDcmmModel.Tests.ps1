BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset TwoState -Count 2 -Seed 1 -Condition salt | Measure-VbDcmmEvidence
}

Describe 'Test-VbDcmmModel' {
    It 'passes a right fit, with the same rows in any company and others for another seed' {
        $rows = $fits | Test-VbDcmmModel -WarningVariable warnings
        $warnings | Should -BeNullOrEmpty
        $rows.Count | Should -Be 14
        $rows.Passed | Should -Not -Contain $false
        $rows[0].Name, $rows[0].Condition | Should -Be $fits[0].Name, 'salt'
        ($fits[1] | Test-VbDcmmModel -ThrottleLimit 1).Expected | Should -Be $rows[7..13].Expected
        "$(($fits[1] | Test-VbDcmmModel -Seed 2).Expected)" | Should -Not -Be "$($rows[7..13].Expected)"
    }

    It 'fails one state on a trace with two, and warns with the advice' {
        $failed = $fits[0].Filtered | Test-VbDcmmModel -WarningVariable warnings -WarningAction SilentlyContinue | Where-Object -Not Passed
        $failed.Check | Should -Contain 'Dwells on level 1'
        $failed.Check | Should -Not -Contain 'Histogram'
        "$warnings" | Should -Match 'Try Measure-VbDcmmEvidence'
    }

    It 'fails a filter that misses a level' {
        $trace = New-SyntheticTrace -Level 0.1, 0.5, 0.9 -Rate 0.3, 0.3, 0.3, 0.3, 0.3, 0.3 -FrameCount 3000 -Seed 1
        $rows = $trace | Invoke-HmmFilter -LevelCount 2 -WarningAction Ignore | Test-VbDcmmModel -WarningAction Ignore
        $rows[0].Check, $rows[0].Passed | Should -Be 'Histogram', $false
    }

    It 'passes a bead with correlated noise, and fails it with white' {
        $bead = New-SyntheticTrace -Level 0, 1 -Rate 0.1, 0.1 -Noise 0.3 -RelaxationTime 0.5 -FrameCount 8000 -Seed 1
        ($bead | Invoke-HmmFilter -NoiseModel Correlated | Test-VbDcmmModel).Passed | Should -Not -Contain $false
        ($bead | Measure-VbDcmmEnsemble -MaxStateCount 1 -WarningAction Ignore).Fits | Test-VbDcmmModel | Where-Object -Not Passed | Should -BeNullOrEmpty
        $white = $bead | Invoke-HmmFilter -NoiseModel White -Baseline Fixed -WarningAction Ignore | Test-VbDcmmModel -WarningAction Ignore
        $white[1].Check, $white[1].Passed | Should -Be 'Residuals', $false
    }

    It 'gives the rows of an ensemble, and the report draws them from the result file' {
        $one = New-SyntheticTrace -Level 0.3, 0.7 -Rate (0.3, 0.3), (3, 3) -SwitchRate 0.05 -Count 4 -FrameCount 3000 -Seed 1 |
            Measure-VbDcmmEnsemble -MaxStateCount 1 -WarningAction Ignore
        $one.Adequate | Should -BeFalse
        $null = $one | Export-VbDcmmResult $TestDrive/one.vbdcmm
        $read = Import-VbDcmmResult $TestDrive/one.vbdcmm -WarningAction Ignore
        ($read | Test-VbDcmmModel -WarningAction Ignore).PValue | Should -Be $one.Checks.PValue
        $null = $read | Export-VbDcmmReport $TestDrive/one.html -WarningAction Ignore
        Get-Content $TestDrive/one.html -Raw | Should -Match 'Dwells on level 1: failed'
    }

    It 'numbers levels as the filter does, when one is never visited' {
        $rows = New-SyntheticTrace -Level 0.5, 0.9 -Rate 1, 1 -FrameCount 1000 -Seed 1 |
            Invoke-HmmFilter -Level 0.1, 0.5, 0.9 -WarningAction Ignore | Test-VbDcmmModel
        $rows.Check -like 'Dwells*' | Should -Be 'Dwells on level 2', 'Dwells on level 3'
        $rows.Passed | Should -Not -Contain $false
    }

    It 'draws its rows, and the same figure from the fit' {
        $null = $fits[0] | Test-VbDcmmModel | Export-VbDcmmFigure $TestDrive/rows.svg
        $null = $fits[0] | Export-VbDcmmFigure $TestDrive/fit.svg -Kind ModelCheck
        Get-Content $TestDrive/rows.svg -Raw | Should -Match 'Histogram: passed'
        (Get-FileHash $TestDrive/rows.svg).Hash | Should -Be (Get-FileHash $TestDrive/fit.svg).Hash
    }
}
