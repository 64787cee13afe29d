BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'Get-KineticArrow' {
    It 'joins the apparent rates of the two states' {
        $fit = New-SyntheticTrace -Preset TwoState -Seed 1 -Condition salt | Measure-VbDcmmEvidence
        $arrows = $fit | Get-KineticArrow
        $arrows.ForEach({ "$($_.Condition) $($_.FromState)>$($_.ToState)" }) | Should -Be 'salt 1>2', 'salt 2>1'
        $rate = $fit | Get-KineticRate | Where-Object { $_.State -eq 2 -and $_.From -eq 2 }
        [math]::Abs($arrows[0].After[1] - [math]::Log($rate.ApparentRate)) | Should -BeLessThan 1e-12
        $arrows | ConvertTo-Csv | Should -Not -Match 'System\.|VbDcmm\.'
        $arrows | Out-String -Width 200 | Should -Match $arrows[0].AfterRate[0].ToString('G3')
    }

    It 'gives none for a trace with one state' {
        New-SyntheticTrace -Preset Homogeneous -Seed 1 | Get-KineticArrow | Should -BeNullOrEmpty
    }
}
