BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'Measure-VbDcmmEvidence' {
    It 'emits one fit for each K with -AllModels, and otherwise the one with the largest G' {
        $trace = New-SyntheticTrace -Preset ThreeState -Seed 3
        $models = $trace | Measure-VbDcmmEvidence -AllModels
        $models.ModelSize | Should -Be 1, 2, 3, 4, 5
        $fit = $trace | Measure-VbDcmmEvidence
        $fit.Evidence | Should -Be ($models.Evidence | Measure-Object -Maximum).Maximum
        $fit.EvidenceGain | Should -Be ($fit.Evidence - $models[0].Evidence)
        $fit.Models.Bound | Should -Be $models.Bound
    }

    It 'is warned of when all its models are pooled as traces' {
        $models = New-SyntheticTrace -Count 2 -Seed 1 | Measure-VbDcmmEvidence -AllModels
        $null = $models | Group-KineticArrow -WarningVariable all -WarningAction SilentlyContinue
        $null = $models | Where-Object ModelSize -EQ 2 | Group-KineticArrow -WarningVariable some -WarningAction SilentlyContinue
        @($all -match 'AllModels').Count, @($some -match 'AllModels').Count | Should -Be 1, 0
    }

    It 'gives each trace the same result on any number of threads and in any order' {
        $traces = New-SyntheticTrace -Count 12 -FrameCount 2000 -Seed 1
        $one = $traces | Measure-VbDcmmEvidence -ThrottleLimit 1
        $two = $traces[11..0] | Measure-VbDcmmEvidence -ThrottleLimit 2
        $two[11..0] | ConvertTo-Csv | Should -Be ($one | ConvertTo-Csv)
    }

    It 'reports a bad input and goes on' {
        $good = New-SyntheticTrace -Seed 1
        $fits = $good, 'text', (1, 2 | ConvertTo-TimeTrace -FrameTime 1), $good | Measure-VbDcmmEvidence -ErrorVariable faults -ErrorAction SilentlyContinue
        $fits.Count | Should -Be 2
        $faults.Exception.ErrorId | Should -Be 'WrongInput', 'TraceTooShort'
    }

    It 'refuses a setting that is out of range' {
        { New-SyntheticTrace | Measure-VbDcmmEvidence -StayPrior 0 } | Should -Throw -ErrorId 'InvalidSetting,*'
        { New-SyntheticTrace | Measure-VbDcmmEvidence -MinStateCount 3 -MaxStateCount 2 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }

    It 'finds one state, with finite numbers, in a constant trace' {
        $fit = @(0.5) * 500 | ConvertTo-TimeTrace -FrameTime 1 | Measure-VbDcmmEvidence -WarningAction Ignore
        $fit.ModelSize, $fit.StateCount, $fit.SwitchCount, $fit.EvidenceGain | Should -Be 1, 1, 0, 0
        $fit.Bound, $fit.Evidence, $fit.EvidenceGain | ForEach-Object { [double]::IsFinite($_) } | Should -Not -Contain $false
        $fit.DTotal | Should -BeNullOrEmpty
    }

    It 'gives none of the false states that many levels with few transitions bring to the paper''s count' {
        $fits = New-SyntheticTrace -Level (1..5) -Rate (@(0.1) * 20) -FrameCount 3000 -Count 30 -Seed 2 |
            Invoke-HmmFilter -Level (1..5) -Exposure Instant | Measure-VbDcmmEvidence -WarningAction Ignore
        @($fits | Where-Object PaperStateCount -GT 1).Count | Should -BeGreaterThan 5
        @($fits | Where-Object StateCount -GT 1).Count | Should -BeLessOrEqual 1
    }

    It 'finds one state in at least 96% of homogeneous traces' {
        (New-SyntheticTrace -Preset Homogeneous -Count 100 -Seed 1 | Measure-VbDcmmEvidence | Where-Object StateCount -EQ 1).Count | Should -BeGreaterOrEqual 96
    }
}

Describe 'Against the reference' -Skip:$noShared {
    It 'decodes <_> as well, with both decoders' -ForEach 'TwoState', 'ThreeState', 'ThreeLevel', 'MixedLevels', 'FourState', 'LinearChain', 'Homogeneous' {
        $case = (Get-Content "$shared/reference/cases.json" | ConvertFrom-Json).$_
        $filtered = New-SyntheticTrace -Preset $_ -Count 100 -Seed 1 | Invoke-HmmFilter -LevelCount $case.levels.Count -WarningAction Ignore
        foreach ($decoder in 'Viterbi', 'Posterior') {
            ($filtered | Measure-VbDcmmEvidence -Decoder $decoder | Measure-Object Overlap -Average).Average |
                Should -BeGreaterThan ($case.measured."overlap$decoder" - 0.02)
        }
    }

    It 'matches the bounds of the idealised H-DNA paths' {
        $reference = Import-Csv "$shared/reference/hdna-bounds.csv" | Group-Object { $_.file -replace '\.dat$' } -AsHashTable -AsString
        $paths = Import-TimeTrace "$shared/data/hdna" -Recurse -FrameTime 0.1 | Invoke-HmmFilter -UseIdealized
        $gaps = 1..10 | ForEach-Object { $paths | Measure-VbDcmmEvidence -MaxStateCount 3 -AllModels -Seed $_ } |
            ForEach-Object { @{ K = $_.ModelSize; Gap = [Math]::Abs($_.Bound - $reference[$_.Name][0]."bound$($_.ModelSize)") } }
        $gaps.Where({ $_.K -eq 1 -and $_.Gap -lt 0.001 }).Count | Should -Be 2690
        foreach ($k in 2, 3) { $gaps.Where({ $_.K -eq $k -and $_.Gap -lt 0.1 }).Count | Should -BeGreaterThan (0.99 * 2690) }
    }
}
