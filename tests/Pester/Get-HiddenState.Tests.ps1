BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'Get-HiddenState' {
    It 'finds the lifetimes and equilibria of TwoState' {
        $states = New-SyntheticTrace -Preset TwoState -FrameCount 200000 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 2 | Get-HiddenState
        $states.State | Should -Be 1, 2
        [math]::Abs($states[0].LevelShares[0] - 0.8) | Should -BeLessThan 0.03
        [math]::Abs($states[1].LevelShares[0] - 0.5) | Should -BeLessThan 0.03
        $states.ForEach({ [math]::Abs($_.Lifetime - 100) | Should -BeLessThan 25 })
    }

    It 'gives one state, with no lifetime, to a trace that never jumps' {
        $state = @(0.5) * 500 | ConvertTo-TimeTrace -FrameTime 0.1 | Get-HiddenState -WarningAction Ignore
        $state.Occupancy, $state.Lifetime, "$($state.LevelShares)" | Should -Be 1, $null, '1'
    }
}
