BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $signal = (New-SyntheticTrace -Preset TwoState -FrameCount 4000 -Seed 1).Signal.ToArray()
    $signal[5] = [double]::NaN
    $fit = $signal | ConvertTo-TimeTrace -Name gap -FrameTime 0.1 | Measure-VbDcmmEvidence
}

Describe 'Get-TraceFrame' {
    It 'shows only the stages that its input has' {
        $raw, $filtered = $fit.Filtered.Trace, $fit.Filtered | ForEach-Object { $_ | Get-TraceFrame | Select-Object -Index 3 }
        $raw.Frame, $raw.Signal, $raw.Level, $raw.State | Should -Be 3, $signal[3], $null, $null
        $filtered.Level, $filtered.State, $filtered.StateProbability | Should -Be $fit.Filtered.LevelPath[3], $null, $null
    }

    It 'gives every frame of a fit, missing ones too' {
        $rows = $fit | Get-TraceFrame
        -join $rows.State | Should -Be (-join $fit.StatePath)
        [double]::IsNaN($rows[5].Signal), $rows[5].Level, $rows[5].StateProbability, $rows[5].Time | Should -Be $true, 0, $null, 0.5
        ($rows | Measure-Object StateProbability -Average).Average | Should -BeGreaterThan 0.8
    }

    It 'goes on past an input that is no trace' {
        'text', $fit | Get-TraceFrame -ErrorVariable faults -ErrorAction SilentlyContinue | Measure-Object | ForEach-Object Count | Should -Be 4000
        $faults.FullyQualifiedErrorId | Should -BeLike 'WrongInput,*'
    }
}
