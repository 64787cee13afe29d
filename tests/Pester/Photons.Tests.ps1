BeforeAll {
    . $PSScriptRoot/Setup.ps1
    Push-Location -LiteralPath $TestDrive
    $molecule = @{ Level = 0.2, 0.8; Rate = 500, 1000; Seed = 1 }
    $recording = New-SyntheticTrace @molecule -PhotonRate 2e5 -BurstTime 0.001 -BackgroundRate 500 -TwoLasers -Duration 30 -Condition salt
    $bursts = $recording | Find-PhotonBurst
}
AfterAll { Pop-Location }

Describe 'Find-PhotonBurst' {
    It 'gives bursts that keep their condition, and corrects them again without a new search' {
        $bursts.Count | Should -BeGreaterThan 300
        $bursts.Condition | Select-Object -Unique | Should -Be salt
        $again = $bursts | Find-PhotonBurst -Gamma 2 -MinPhotonCount 100
        $large = $bursts | Where-Object PhotonCount -GE 100
        $again.Name | Should -Be $large.Name
        $again[0].CorrectedDonor | Should -Be (2 * $large[0].CorrectedDonor)
    }

    It 'names what it cannot use, and goes on' {
        $found = (New-SyntheticTrace -FrameCount 9), $recording | Find-PhotonBurst -ErrorVariable faults -ErrorAction SilentlyContinue
        $found.Count | Should -Be $bursts.Count
        "$faults" | Should -Match 'Import-PhotonStream'
        { $recording | Find-PhotonBurst -Threshold 1 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}

Describe 'Photons' {
    It 'are binned with none lost but those of the last part of a frame' {
        $trace = $recording | ConvertTo-TimeTrace -FrameTime 0.01
        $trace.FrameCount | Should -Be 2999
        $trace.Condition | Should -Be salt
        $recording.DonorCount - ($trace.Donor | Measure-Object -Sum).Sum | Should -BeIn (0..100)
        { $recording | ConvertTo-TimeTrace } | Should -Throw '-FrameTime*'
    }

    It 'are not simulated with what belongs to frames' {
        { New-SyntheticTrace @molecule -PhotonRate 1e4 -Noise 0.1 } | Should -Throw '-Noise*'
        { New-SyntheticTrace @molecule -BurstTime 0.001 } | Should -Throw '*-PhotonRate*'
    }

    It 'are each counted once in the <_> figure' -ForEach 'Stoichiometry', 'EfficiencyHistogram' {
        $null = $recording | Export-VbDcmmFigure "$_.svg" -Kind $_ -DataPath "$_.csv"
        (Import-Csv "$_.csv" | Measure-Object ($_ -eq 'Stoichiometry' ? 'Value' : 'Y2') -Sum).Sum | Should -Be $bursts.Count
    }
}
