BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'Invoke-HmmFilter' {
    BeforeAll { $traces = New-SyntheticTrace ThreeLevel -Count 6 -FrameCount 1500 -Seed 1 }

    It 'finds the true path, by count or by expected means' {
        $truth = "$($traces[0].TrueLevelPath.ToArray())"
        "$(($traces[0] | Invoke-HmmFilter -LevelCount 3).LevelPath.ToArray())" | Should -Be $truth
        "$(($traces[0] | Invoke-HmmFilter -Level 0.1, 0.5, 0.9).LevelPath.ToArray())" | Should -Be $truth
    }

    It 'gives the same results on any number of threads and in any order' {
        $one = $traces | Invoke-HmmFilter -LevelCount 3 -ThrottleLimit 1 | ConvertTo-Csv
        $two = $traces[5..0] | Invoke-HmmFilter -LevelCount 3 -ThrottleLimit 2 | Sort-Object Name | ConvertTo-Csv
        $two | Should -Be $one
        "$one" | Should -Not -Match 'VbDcmm\.|System\.'
    }

    It 'chooses the level count from a range, and the exposure' {
        $camera = New-SyntheticTrace ThreeLevel -Exposure Averaged -FrameCount 1500 -Seed 1
        $results = $camera, $traces[0] | Invoke-HmmFilter -LevelCount 1..5 -WarningVariable doubts
        $results.LevelCount | Should -Be 3, 3
        $results.Exposure | Should -Be 'Averaged', 'Instant'
        $doubts | Should -BeNullOrEmpty
        ($camera | Invoke-HmmFilter -LevelCount 3 -Exposure Instant).Exposure | Should -Be 'Instant'
    }

    It 'filters a filtered trace afresh' {
        ($traces[0] | Invoke-HmmFilter | Invoke-HmmFilter -LevelCount 3).LevelCount | Should -Be 3
    }

    It 'reports a tiny trace by name and goes on' {
        $tiny = New-SyntheticTrace -FrameCount 2 -Name tiny
        $results = $traces[0], $tiny, $traces[1] | Invoke-HmmFilter -ErrorVariable faults -ErrorAction SilentlyContinue
        $results.Count | Should -Be 2
        $faults.FullyQualifiedErrorId | Should -BeLike 'TraceTooShort,*'
        $faults.TargetObject | Should -Be 'tiny'
    }

    It 'warns of a trace with one level' {
        $result = New-SyntheticTrace -Level 0.5 -Seed 1 | Invoke-HmmFilter -WarningVariable doubts -WarningAction SilentlyContinue
        $result.LevelCount | Should -Be 1
        $doubts.Count | Should -Be 1
    }

    It 'refuses <id>' -ForEach @(
        @{ id = 'InvalidSetting'; settings = @{ LevelCount = 0 } }
        @{ id = 'InvalidSetting'; settings = @{ LevelCount = 2; Level = 0.1, 0.5, 0.9 } }
        @{ id = 'InvalidSetting'; settings = @{ Level = 0.5, 0.5 } }
        @{ id = 'InvalidSetting'; settings = @{ LevelCount = '0..3' } }
        @{ id = 'InvalidSetting'; settings = @{ LevelCount = 2, 4 } }
        @{ id = 'InvalidSetting'; settings = @{ Exposure = 'Averaged'; UseIdealized = $true } }
        @{ id = 'InvalidSetting'; settings = @{ NoiseModel = 'Correlated'; UseIdealized = $true } }
        @{ id = 'InvalidSetting'; settings = @{ Hum = -50 } }
        @{ id = 'NotCounts'; settings = @{ NoiseModel = 'Counts' } }
        @{ id = 'NoIdealizedPath'; settings = @{ UseIdealized = $true } }
    ) {
        { $traces[0] | Invoke-HmmFilter @settings -ErrorAction Stop } | Should -Throw -ErrorId "$id,*"
    }

    It 'keeps what it chose in the result file' {
        $trace = New-SyntheticTrace -Level 0.2, 0.8 -Rate 20, 20 -FrameTime 0.001 -HumAmplitude 0.35 -FrameCount 3000 -Seed 1
        $trace | Invoke-HmmFilter -NoiseModel Correlated -Baseline Drifting | Export-VbDcmmResult "$TestDrive/hum.vbdcmm"
        $read = Import-VbDcmmResult "$TestDrive/hum.vbdcmm"
        "$($read.NoiseModel) $($read.Baseline) $([Math]::Round($read.Hum))" | Should -Be 'Correlated Drifting 50'
    }

    It 'gives one state to molecules with few photons' -Skip:$noShared {
        $fits = Import-TimeTrace "$shared/data/troubles/few_photons.csv" -FrameTime 0.1 | Measure-VbDcmmEvidence -WarningAction Ignore
        $fits.StateCount | Should -Be 1, 1, 1, 1, 1
        $fits.Filtered.NoiseModel | Sort-Object -Unique | Should -Be 'Counts'
    }

    It 'gets <share> of the samples of <file> right' -Skip:$noShared -ForEach @(
        @{ file = 'outfinaltest10'; levels = 2; share = 0.998 }
        @{ file = 'outfinaltest78'; levels = 2; share = 0.99 }
        @{ file = 'outfinaltest985sined'; levels = 6; share = 0.85 }
    ) {
        $trace = Import-TimeTrace "$shared/data/instruments/currents/$file.csv"
        $path = ($trace | Invoke-HmmFilter -LevelCount $levels -WarningAction Ignore).LevelPath.ToArray()
        $open = $trace.Idealized.ToArray()
        $right = 0
        for ($t = 0; $t -lt $path.Length; $t++) { $right += [int]($path[$t] -eq $open[$t] + 1) }
        $right / $path.Length | Should -BeGreaterThan $share
    }

    It 'finds the rare openings of a receptor, and one level where a channel is shut' -Skip:$noShared {
        $receptor = Import-TimeTrace "$shared/data/instruments/currents/IPR2*" -FrameTime 5e-5
        $path = ($receptor | Invoke-HmmFilter -WarningAction Ignore).LevelPath.ToArray()
        $open = (0..59999).Where({ $path[$_] -eq 1 })
        $open.Where({ $_ -ge 50056 -and $_ -le 50138 }).Count | Should -BeGreaterThan 60
        $open | Should -Contain 55589
        $open.Count | Should -BeLessThan 120
        $shut = ($receptor | Edit-TimeTrace -Start 13000 -End 31999), (Import-TimeTrace "$shared/data/instruments/abf/test2.abf" | Edit-TimeTrace -End 99999)
        ($shut | Invoke-HmmFilter -WarningAction Ignore).LevelCount | Should -Be 1, 1
    }

    It 'reads the idealised H-DNA paths, and finds nearly the same ones itself' -Skip:$noShared {
        $hdna = Import-TimeTrace "$shared/data/hdna" -Recurse -FrameTime 0.1
        $own = $hdna | Invoke-HmmFilter -WarningAction SilentlyContinue
        $theirs = $hdna | Invoke-HmmFilter -UseIdealized
        $expected = (Import-Csv "$shared/reference/hdna-bounds.csv" | Measure-Object transitions -Sum).Sum
        ($theirs | Measure-Object TransitionCount -Sum).Sum | Should -Be $expected
        [Math]::Abs(($own | Measure-Object TransitionCount -Sum).Sum / $expected - 1) | Should -BeLessThan 0.05
        $own.LevelCount | Sort-Object -Unique | Should -Be 2
    }
}
