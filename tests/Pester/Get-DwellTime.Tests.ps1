BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fit = New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence
}

Describe 'Get-DwellTime' {
    It 'covers the trace, with its first and last dwell censored' {
        $dwells = $fit | Get-DwellTime
        $dwells.Count | Should -Be ($fit.Filtered.TransitionCount + 1)
        [math]::Round(($dwells | Measure-Object Duration -Sum).Sum, 6) | Should -Be 880.1
        $dwells.Where({ $_.Censored }) | Should -Be $dwells[0, -1]
        $dwells.State | Sort-Object -Unique | Should -Be 1, 2
    }

    It 'has no states without a fit, unless asked to cut at them' {
        ($fit.Filtered | Get-DwellTime).Where({ $_.State }) | Should -BeNullOrEmpty
        $pieces = $fit.Filtered | Get-DwellTime -ByState
        $pieces.Where({ $_.Switched }) | Should -BeNullOrEmpty
        -join $pieces.ForEach({ "$($_.State)" * $_.FrameCount }) | Should -Be (-join $fit.StatePath)
    }

    It 'counts in frames, with one warning, when there is no frame time' {
        $dwells = [VbDcmm.Traces.TimeTrace]::new('bare', $fit.Filtered.Trace.Signal, $null, $null) | Get-DwellTime -WarningVariable warnings -WarningAction SilentlyContinue
        $dwells[1].Unit, $dwells[1].Duration, $warnings.Count | Should -Be 'frame', $dwells[1].FrameCount, 1
    }
}
