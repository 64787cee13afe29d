BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset Homogeneous -Count 4 -FrameCount 1000 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 2
}

Describe 'Test-DynamicDisorder' {
    It 'finds the disorder of TwoState with its defaults' {
        $fit = New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence
        $test = $fit | Test-DynamicDisorder
        $test.Name, $test.EvidenceGain, $test.PValue | Should -Be $fit.Name, $fit.EvidenceGain, 0.005
    }

    It 'gives each trace the same p-value in any company, and others with another seed' {
        $p = ($fits | Test-DynamicDisorder).PValue
        ($fits[3, 1] | Test-DynamicDisorder -ThrottleLimit 1).PValue | Should -Be $p[3, 1]
        "$(($fits | Test-DynamicDisorder -Seed 2).PValue)" | Should -Not -Be "$p"
    }

    It 'tests a fit that has no evidence gain of its own' {
        $one = $fits[0].Filtered | Measure-VbDcmmEvidence -MaxStateCount 1 -WarningAction Ignore
        ($one | Test-DynamicDisorder).EvidenceGain | Should -Be $fits[0].EvidenceGain
    }

    It 'warns when the simulations are too few to reach 0.05' {
        $null = $fits[0] | Test-DynamicDisorder -Simulations 10 -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings.Count | Should -Be 1
    }
}
