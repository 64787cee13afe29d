BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    Push-Location -LiteralPath $TestDrive
    $random = [Random]::new(1)
    function Get-Dwell([double] $Rate) { (-[Math]::Log(1 - $random.NextDouble()) / $Rate).ToString([cultureinfo]::InvariantCulture) }
    $lists = foreach ($c in 1, 4) {
        @('Level,Duration (s)') + (1..400).ForEach({ "1,$(Get-Dwell (20 * $c))"; "2,$(Get-Dwell 50)" }) | Set-Content "$c.csv"
        Import-DwellList "$c.csv" -DeadTime 2e-3 -Variable @{ c = $c } -Condition "$c uM"
    }
    $binding = New-KineticScheme 'C <> O : kon * c, koff' -Variable c -Name binding
    $fit = $lists | Measure-KineticScheme $binding
}
AfterAll { Pop-Location }

Describe 'Schemes' {
    It 'are fitted over all conditions, and ranked' {
        $fits = $lists | Measure-KineticScheme (New-KineticScheme 'C <> O'), $binding
        $fits.Name | Should -Be 'binding', 'C-O'
        $fits.Tied | Should -Be $false, $false
        $fits[1].Warnings | Should -Match 'same rates'
        $fits[0].Parameters[0].Value / 20 | Should -BeGreaterThan 0.85
        $fits[0].Parameters[0].Value / 20 | Should -BeLessThan 1.15
    }

    It 'take a fit as the next guess' {
        $again = $lists | Measure-KineticScheme ($fit | New-KineticScheme) -MaxIterations 0
        [Math]::Abs($again.LogLikelihood - $fit.LogLikelihood) | Should -BeLessThan 1e-6
        $again.StopReason | Should -Be NotFitted
    }

    It 'that cannot be fitted give an error, and the others go on: <Id>' -ForEach @(
        @{ Id = 'MissingVariable'; Bad = { New-KineticScheme 'C <> O : k * f, j' -Variable f } }
        @{ Id = 'UndeclaredVariable'; Bad = { New-KineticScheme 'C <> O : k * c, j' } }
        @{ Id = 'LevelMismatch'; Bad = { New-KineticScheme 'A <> B <> O' } }
        @{ Id = 'NoEquilibrium'; Bad = { New-KineticScheme 'C > O' } }
    ) {
        ($lists | Measure-KineticScheme (& $Bad), $binding -ErrorVariable faults -ErrorAction SilentlyContinue).Name | Should -Be binding
        $faults.Exception.ErrorId | Should -Be $Id
    }

    It 'are simulated under each condition with other random numbers' {
        $one, $two = 1, 1.0001 | ForEach-Object { New-SyntheticTrace -Scheme $fit -Variable @{ c = $_ } -FrameTime 0.001 -FrameCount 20000 -Seed 1 }
        $one.Variables['c'] | Should -Be 1
        $one.Signal[0..9] | Should -Not -Be $two.Signal[0..9]
        [Math]::Abs(($one.TrueLevelPath | Measure-Object -Average).Average - (1 + 20 / 70)) | Should -BeLessThan 0.06
        { New-SyntheticTrace -Scheme $binding -Variable @{ c = 1 } } | Should -Throw '*none for kon, koff*'
    }

    It 'are fitted to photons' -Skip:$noShared {
        $photons = Import-PhotonStream "$shared/data/instruments/photons/sample_data_2det.txt"
        $two = $photons | Measure-KineticScheme (New-KineticScheme 'A <> B : up, down') -FirstNode Free
        [Math]::Abs($two.LogLikelihood + 120420.61) | Should -BeLessThan 0.05
        [Math]::Abs($two.Parameters[1].Value / 2.1956e-5 - 1) | Should -BeLessThan 0.01
    }
}
