BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $quiet = @{ WarningVariable = 'warnings'; WarningAction = 'SilentlyContinue' }
    $fits = New-SyntheticTrace -Preset ThreeState -Count 200 -Seed 1 | Measure-VbDcmmEvidence
    $clusters = $fits | Group-KineticArrow
}

Describe 'Get-EnergyLandscape' {
    It 'gives the basins, paths and rates of ThreeState within 15%' {
        $landscape = $clusters | Get-EnergyLandscape
        $landscape.BasinCount, $landscape.PathCount | Should -Be 3, 3
        $landscape.Reversible | Should -BeTrue
        $found = $landscape.Basins | Sort-Object { $_.Rate[0] } | ForEach-Object { $_.ApparentRate.ToArray() }
        $found += $landscape.Paths.ForwardRate + $landscape.Paths.BackwardRate
        $truth = 0.08, 0.12, 0.4, 1, 1, 0.4 + @(0.005) * 6
        0..11 | ForEach-Object { [Math]::Abs($found[$_] / $truth[$_] - 1) | Should -BeLessThan 0.15 }
    }

    It 'gives the same from fits in any order as from their clusters' {
        $direct = $fits[199..0] | Get-EnergyLandscape
        $landscape = $clusters | Get-EnergyLandscape
        $direct.Basins | ConvertTo-Csv | Should -Be ($landscape.Basins | ConvertTo-Csv)
        $direct.Paths | ConvertTo-Csv | Should -Be ($landscape.Paths | ConvertTo-Csv)
    }

    It 'warns that bare arrows leave out the traces that never switch' {
        ($fits | Get-KineticArrow | Get-EnergyLandscape @quiet).BasinCount | Should -Be 3
        $warnings.Count | Should -Be 1
    }

    It 'uses only the clusters that it is given' {
        ($clusters[0..1] | Get-EnergyLandscape @quiet).PathCount | Should -Be 1
    }

    It 'calls a one-way cycle irreversible' {
        $landscape = New-SyntheticTrace -Level 0.1, 0.9 -Rate (3, 0.3), (0.3, 3), (3, 3) -SwitchRate 0.004, 0, 0, 0.004, 0.004, 0 -Count 60 -Seed 1 |
            Group-KineticArrow @quiet | Get-EnergyLandscape @quiet
        $landscape.BasinCount | Should -Be 3
        $landscape.Paths.Reversible | Should -Be $false, $false, $false
    }

    It 'keeps conditions apart, and reports one with no landscape' {
        $both = @(New-SyntheticTrace -Preset TwoState -Count 20 -Seed 1 -Condition a; New-SyntheticTrace -Preset Homogeneous -Seed 1 -Condition b) | Get-EnergyLandscape @quiet
        $both.Condition | Should -Be 'a', 'b'
        $both.BasinCount | Should -Be 2, 0
        $both[1].Clear | Should -BeFalse
    }

    It 'warns when nothing comes in' {
        @() | Get-EnergyLandscape @quiet | Should -BeNullOrEmpty
        $warnings.Count | Should -Be 1
    }

    It 'finds a hub in the H-DNA traces, and the same main paths by every method' -Skip:$noShared {
        $hdna = Import-TimeTrace $shared/data/hdna -Recurse -FrameTime 0.1 | Measure-VbDcmmEvidence @quiet
        $landscape = $hdna | Get-EnergyLandscape @quiet
        $landscape.BasinCount, $landscape.PathCount, $landscape.Hub | Should -Be 4, 3, 3
        foreach ($method in 'KMedians', 'AffinityPropagation') {
            $other = $hdna | Group-KineticArrow -Method $method @quiet | Get-EnergyLandscape @quiet
            $hub = $other.Basins | Sort-Object Occupancy -Bottom 1
            [Math]::Abs($hub.CenterRate[1] / $landscape.Basins[2].CenterRate[1] - 1) | Should -BeLessThan 0.3
            $other.BasinCount | Should -Be 4
            $hub.PathCount | Should -Be 3
            $other.Basins[0].CenterRate[1] | Should -BeLessThan 0.1
        }
    }
}
