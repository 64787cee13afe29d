BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'Get-KineticRate' {
    It 'finds fast rates <Up> and <Down>, the right way round' -ForEach @{ Up = 3; Down = 2 }, @{ Up = 5; Down = 0.5 } {
        $rates = New-SyntheticTrace -Level 0.1, 0.9 -Rate $Up, $Down -FrameCount 100000 -Seed 1 | Get-KineticRate
        $rates.ForEach({ "$($_.Kind) $($_.From)>$($_.To) $($_.Unit)" }) | Should -Be 'Transition 1>2 1/s', 'Transition 2>1 1/s'
        [math]::Abs($rates[0].Rate / $Up - 1) | Should -BeLessThan 0.05
        [math]::Abs($rates[1].Rate / $Down - 1) | Should -BeLessThan 0.05
    }

    It 'counts every transition and switch of the fit once' {
        $fit = New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence
        $rates = $fit | Get-KineticRate
        $rates.Count | Should -Be 6
        ($rates | Where-Object Kind -eq Transition | Measure-Object EventCount -Sum).Sum | Should -Be $fit.Filtered.TransitionCount
        ($rates | Where-Object Kind -eq Switch | Measure-Object EventCount -Sum).Sum | Should -Be $fit.SwitchCount
        $rates | ConvertTo-Csv | Should -Not -Match 'System\.|VbDcmm\.'
    }

    It 'gives rates per frame, with one warning, when there is no frame time' {
        $traces = New-SyntheticTrace -Preset Homogeneous -Count 2 -Seed 1 | ForEach-Object { [VbDcmm.Traces.TimeTrace]::new($_.Name, $_.Signal, $null, $null) }
        $rates = $traces | Get-KineticRate -WarningVariable warnings -WarningAction SilentlyContinue
        $rates.Unit | Should -Be (@('1/frame') * 4)
        $rates[0].ApparentRate | Should -Be $rates[0].Probability
        $warnings.Count | Should -Be 1
    }

    It 'leaves out the empty levels and states of a model that is too large' {
        $fit = New-SyntheticTrace -Preset Homogeneous -Seed 1 | Invoke-HmmFilter -Level 0.1, 0.3, 0.5, 0.7, 0.9 -WarningAction SilentlyContinue |
            Measure-VbDcmmEvidence -MinStateCount 4 -MaxStateCount 4 -WarningAction SilentlyContinue
        $rates = $fit | Get-KineticRate -WarningAction SilentlyContinue
        $rates.From + $rates.To | Should -BeIn ($fit.Filtered.LevelPath | Sort-Object -Unique)
        $rates.State | Sort-Object -Unique | Should -Be 1
        $rates.Rate | Should -Not -Contain ([double]::NaN)
    }

    It 'shows a rate with no event as an upper limit' {
        $rates = [VbDcmm.Traces.TimeTrace]::new('once', [double[]](1..2001 | ForEach-Object { [int]($_ -gt 1000) + 0.05 * [math]::Sin($_ * $_) }), 0.1, $null) | Get-KineticRate
        $rates.IsUpperLimit | Should -Be $false, $true
        $rates | Out-String -Width 80 | Should -Match '<0[.,]037 +0[.,]03'
    }

    It 'goes on past an input that is no trace' {
        $rates = 'text', (New-SyntheticTrace -Preset Homogeneous -Seed 1) | Get-KineticRate -ErrorVariable faults -ErrorAction SilentlyContinue
        $rates.Count | Should -Be 2
        $faults.FullyQualifiedErrorId | Should -BeLike 'WrongInput,*'
    }

    It 'refuses Gibbs limits for a fit of the raw signal' {
        $fit = New-SyntheticTrace -Preset Homogeneous -FrameCount 500 -Seed 1 | Measure-VbDcmmEvidence -Joint -MaxStateCount 1 -WarningAction Ignore
        $fit | Get-KineticRate -Interval Gibbs -ErrorVariable faults -ErrorAction SilentlyContinue | Should -BeNullOrEmpty
        $faults.FullyQualifiedErrorId | Should -BeLike 'GibbsNeedsLevelPath,*'
    }

    It 'gives the same rates with Gibbs limits, which repeat and have settled' {
        $fits = New-SyntheticTrace -Preset TwoState -Count 2 -Seed 1 | Measure-VbDcmmEvidence
        $rates = $fits | Get-KineticRate -Interval Gibbs -WarningVariable warnings
        $rates.Rate | Should -Be ($fits | Get-KineticRate).Rate
        $rates.ForEach({ $_.RHat | Should -BeLessThan 1.05; $_.EffectiveSamples | Should -BeGreaterThan 100 })
        $warnings | Should -BeNullOrEmpty
        ($fits[1] | Get-KineticRate -Interval Gibbs).Upper | Should -Be $rates[6..11].Upper
        ($fits[1] | Get-KineticRate -Interval Gibbs -Seed 2)[0].Upper | Should -Not -Be $rates[6].Upper
    }
}
