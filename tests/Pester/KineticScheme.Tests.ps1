BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    Push-Location -LiteralPath $TestDrive
    $random = [Random]::new(1)
    function Get-Dwell([double] $Rate) { (-[Math]::Log(1 - $random.NextDouble()) / $Rate).ToString([cultureinfo]::InvariantCulture) }
    function Get-PageCode([string] $Page) {
        [regex]::Matches((Get-Content "$root/docs/$Page.md" -Raw), '(?s)```powershell\n(.*?)```').ForEach({ $_.Groups[1].Value }) -join "`n"
    }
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
        $fits[1].Warnings[0] | Should -Match 'same rates'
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

    It 'run on the glycine receptor as the manual prints it' -Skip:$noShared {
        Copy-Item "$shared/data/instruments/glycine/[A-D]-*.scn" .
        $null = . ([scriptblock]::Create((Get-PageCode glycine)))
        $fit.LogLikelihood | Should -BeGreaterThan 264541
        'flip.png', 'dwells.png' | Should -Exist
    }

    It 'find that molecules do not start at equilibrium' -Skip:$noShared {
        $started = Import-TimeTrace "$shared/data/faults/signals/synchronised_start.csv" | Measure-KineticScheme (New-KineticScheme 'C <> O : up, down')
        $started.FirstNode | Should -Be Free
        $up, $down = $started.Parameters[0, 1]
        $up.Lower, 0.1, $up.Upper | Sort-Object | Select-Object -Index 1 | Should -Be 0.1
        $down.Lower, 0.05, $down.Upper | Sort-Object | Select-Object -Index 1 | Should -Be 0.05
    }

    It 'give an upper limit for a step that is never taken' -Skip:$noShared {
        $absorbed = Import-TimeTrace "$shared/data/faults/signals/absorb.csv" | Measure-KineticScheme (New-KineticScheme 'A <> B')
        $forward, $back = $absorbed | Get-KineticRate
        [Math]::Abs($forward.Rate / 0.204 - 1) | Should -BeLessThan 0.05
        $forward.IsUpperLimit, $back.IsUpperLimit, $absorbed.Adequate | Should -Be $false, $true, $true
        $back.Upper | Should -BeLessThan 0.01
    }

    It 'are fitted to photons' -Skip:$noShared {
        $photons = Import-PhotonStream "$shared/data/instruments/photons/sample_data_2det.txt"
        $two = $photons | Measure-KineticScheme (New-KineticScheme 'A <> B : up, down') -FirstNode Free
        [Math]::Abs($two.LogLikelihood + 120420.61) | Should -BeLessThan 0.05
        [Math]::Abs($two.Parameters[1].Value / 2.1956e-5 - 1) | Should -BeLessThan 0.01
    }
}

Describe 'Schemes on traces' {
    BeforeAll {
        $null = . ([scriptblock]::Create("`$ErrorActionPreference = 'Stop'`n$(Get-PageCode schemes)"))
        $ErrorActionPreference = 'Continue'
    }

    It 'run as the manual prints them' {
        $fits.Name | Should -Be 'R-AR-O', 'R-O'
        $fits.Adequate | Should -Be $true, $false
        ($fits[1] | Test-VbDcmmModel).Passed | Should -Contain $false
        $found[0].NodeCount | Should -Be 3
        Get-Content schemes.html -Raw | Should -Match 'R-AR-O is the best[\s\S]*<svg[\s\S]*Parameters of R-O'
    }

    It 'give frames and dwells with the node as the state' {
        $frames = $fit | Get-TraceFrame | Select-Object -First 1000
        $frames.Signal | Should -Be $traces[0].Signal
        $frames.Where({ ($_.State -eq 3) -ne ($_.Level -eq 2) }) | Should -BeNullOrEmpty
        ($fit | Get-DwellTime).State | Sort-Object -Unique | Should -Be 1, 2, 3
        ($fit | Measure-DwellTime -Pool).Level | Should -Be 1, 2
    }

    It 'load again with their rates and figures' {
        $fits + $bindFirst + $lists[0] | Export-VbDcmmResult schemes.vbdcmm
        $loaded = Import-VbDcmmResult schemes.vbdcmm
        ($loaded[0] | Get-KineticRate | ConvertTo-Csv) | Should -Be ($fit | Get-KineticRate | ConvertTo-Csv)
        $loaded[2].Steps | Should -Be $bindFirst.Steps
        ($loaded[3] | Measure-KineticScheme $binding).LogLikelihood | Should -Be ($lists[0] | Measure-KineticScheme $binding).LogLikelihood
        foreach ($kind in 'Scheme', 'Rates', 'RateDependence', 'DwellTime', 'SignalHistogram', 'ModelCheck') {
            $loaded[0] | Export-VbDcmmFigure "$kind.svg" -Kind $kind -ErrorAction Stop | Should -Exist
        }
        { $loaded[0] | Export-VbDcmmFigure no.svg -Kind Landscape -ErrorAction Stop } | Should -Throw '*no Landscape figure*'
    }

    It 'are resampled over molecules, if there are enough' {
        ($fit | Get-KineticRate -Interval Bootstrap -Samples 200).Interval | Sort-Object -Unique | Should -Be Bootstrap
        { $lists | Measure-KineticScheme $binding | Get-KineticRate -Interval Bootstrap -ErrorAction Stop } | Should -Throw '*this fit has 2*'
    }

    It 'leave out a bad trace, and go on' {
        $flat = ConvertTo-TimeTrace (@(0.5) * 100) -FrameTime 0.05
        ($traces[0..2] + $flat | Measure-KineticScheme $oneStep -ErrorVariable faults -ErrorAction SilentlyContinue).RecordingCount | Should -Be 3
        $faults.Exception.ErrorId | Should -Be FlatTrace
    }

    It 'take the instrument that is asked for' {
        $asked = $traces[0..2] | Measure-KineticScheme $oneStep -NoiseModel Correlated -Baseline Drifting -Hum 0
        $asked.NoiseModel, $asked.Baseline, $asked.Hum | Should -Be 'Correlated', 'Drifting', 0
    }

    It 'are made from an ensemble, with its rates as the guess' {
        $molecules = New-SyntheticTrace -Preset TwoState -Count 6 -Seed 1
        $ensemble = $molecules | Measure-VbDcmmEnsemble -MaxStateCount 2
        $scheme = $ensemble | New-KineticScheme
        $scheme.Nodes | Should -Be 'S1L1', 'S1L2', 'S2L1', 'S2L2'
        $scheme.Guess['k2_1_2'] | Should -Be ($ensemble | Get-KineticRate | Where-Object { $_.State -eq 2 -and $_.From -eq 1 }).Rate
        $again = $molecules | Measure-KineticScheme $scheme
        [Math]::Abs($again.Parameters.Where({ $_.Name -eq 'k2_1_2' }).Value / $scheme.Guess['k2_1_2'] - 1) | Should -BeLessThan 0.03
    }
}
