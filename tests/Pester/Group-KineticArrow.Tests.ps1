BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset TwoState -Count 30 -Seed 1 -Condition two | Measure-VbDcmmEvidence
}

Describe 'Group-KineticArrow' {
    It 'finds <Expected> clusters in 100 traces of <Preset>' -ForEach @(
        @{ Preset = 'TwoState'; Levels = 2; Expected = 2 }
        @{ Preset = 'ThreeState'; Levels = 2; Expected = 6 }
        @{ Preset = 'FourState'; Levels = 4; Expected = 12 }
    ) {
        (New-SyntheticTrace -Preset $Preset -Count 100 -Seed 1 | Invoke-HmmFilter -LevelCount $Levels | Group-KineticArrow).Count | Should -Be $Expected
    }

    It 'finds three pairs in the H-DNA traces' -Skip:$noShared {
        $arrows = Import-TimeTrace $shared/data/hdna -Recurse -FrameTime 0.1 | Get-KineticArrow -WarningAction SilentlyContinue
        $arrows.Count | Should -BeIn (90..120)
        $partners = 1..5 | ForEach-Object { ($arrows | Group-KineticArrow -Seed $_ -WarningAction SilentlyContinue).Partner -join ' ' }
        ($partners -eq '2 1 4 3 6 5').Count | Should -BeGreaterOrEqual 4
    }

    It 'gives the same table from fits and from their arrows in reverse' {
        $arrows = $fits | Get-KineticArrow
        [array]::Reverse($arrows)
        $table = $fits | Group-KineticArrow | ConvertTo-Csv
        $arrows | Group-KineticArrow -ThrottleLimit 1 | ConvertTo-Csv | Should -Be $table
        $table | Should -Not -Match 'System\.|VbDcmm\.'
    }

    It 'takes a range as typed, and skips its odd counts' {
        $clustering = ($fits | Group-KineticArrow -ClusterCount 1..7)[0].Clustering
        $clustering.Trials.ClusterCount | Should -Be 2, 4, 6
        $clustering | ConvertTo-Csv | Should -Not -Match 'System\.|VbDcmm\.'
    }

    It 'warns of a condition with no arrows, and clusters the other' {
        $clusters = $fits + (New-SyntheticTrace -Preset Homogeneous -Seed 1 -Condition one) | Group-KineticArrow -WarningVariable warnings -WarningAction SilentlyContinue
        $clusters.Condition | Should -Be 'two', 'two'
        $warnings | Should -BeLike 'one:*'
    }

    It 'refuses a count that cannot be paired' {
        { $fits | Group-KineticArrow -ClusterCount 3 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}
