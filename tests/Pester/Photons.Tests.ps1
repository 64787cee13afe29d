BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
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

Describe 'A fit to photons' {
    BeforeAll { $fit = $bursts | Measure-VbDcmmEnsemble }

    It 'finds the levels, and rates within their limits' {
        "$($fit.Verdict) $($fit.LevelCount) $($fit.Condition) $($fit.Adequate)" | Should -Be 'NoDisorder 2 salt True'
        $rates = $fit | Get-KineticRate
        $rates.Unit | Should -Be '1/s', '1/s'
        0, 1 | ForEach-Object { $rates[$_].Lower -lt $molecule.Rate[$_] -and $molecule.Rate[$_] -lt $rates[$_].Upper } | Should -Be $true, $true
        ($fit | Get-KineticRate -Interval Bootstrap)[0].Upper / $rates[0].Upper | ForEach-Object { [Math]::Abs($_ - 1) } | Should -BeLessThan 0.1
        # The decoded path lacks the dwells that fall between two photons.
        ($fit | Get-HiddenState).TransitionCount / ($rates.EventCount | Measure-Object -Sum).Sum | ForEach-Object { $_ -gt 0.7 -and $_ -lt 1 } | Should -BeTrue
        ($fit | Test-VbDcmmModel).Check | Should -Contain Brightness
    }

    It 'gives a level to each photon under the donor''s laser' {
        $rows = $fit.Bursts[0] | Get-Photon
        $rows.Count | Should -Be $bursts[0].PhotonCount
        $rows.Where({ $_.Level }).Count | Should -Be ($bursts[0].DonorCount + $bursts[0].AcceptorCount)
    }

    It 'comes back from a result file, as bursts do' {
        $null = $bursts[0], $fit | Export-VbDcmmResult photons.vbdcmm
        $burst, $again = Import-VbDcmmResult photons.vbdcmm
        $burst.Efficiency | Should -Be $bursts[0].Efficiency
        ($again | Get-KineticRate).Rate | Should -Be ($fit | Get-KineticRate).Rate
    }

    It 'is drawn as <_>' -ForEach 'Trace', 'EfficiencyHistogram', 'Rates', 'Evidence' {
        $fit | Export-VbDcmmFigure "fit-$_.svg" -Kind $_ -WarningAction Ignore -ErrorAction Stop | Should -Exist
    }

    It 'says once that it has no frames, to <_>' -ForEach 'Get-DwellTime', 'Get-TraceFrame', 'Get-KineticArrow', 'Measure-DwellTime' {
        $null = $fit | & $_ -ErrorVariable faults -ErrorAction SilentlyContinue -WarningAction Ignore
        "$faults" | Should -Match '^Ensemble salt: It holds photons'
    }

    It 'is made for one molecule, but not for a whole recording' {
        $one = New-SyntheticTrace @molecule -PhotonRate 2e4 -Duration 0.5 -Name alone | Measure-VbDcmmEvidence -LevelCount 2 -MaxStateCount 2
        "$($one.Name) $($one.StateCount)" | Should -Be 'alone 1'
        { $recording | Measure-VbDcmmEvidence -ErrorAction Stop } | Should -Throw '*whole recording*'
    }

    It 'checks a scheme too' {
        $scheme = $fit | Measure-KineticScheme (New-KineticScheme 'A <> B : up, down')
        $scheme.Adequate | Should -BeTrue
        [Math]::Abs($scheme.Parameters[0].Value / ($fit | Get-KineticRate)[0].Rate - 1) | Should -BeLessThan 0.03
    }
}

Describe 'The whole job' {
    It 'takes a recording to a report, and resumes' {
        $summary = $recording | Invoke-VbDcmm -OutputPath whole -LevelCount 2 -MaxStateCount 2 -WarningAction Ignore
        "$($summary.Verdict) $($summary.ErrorCount)" | Should -Be 'salt: NoDisorder 0'
        (Import-Csv whole/model.csv).Kind | Should -Be 'Overall', 'Overall', 'Transition', 'Transition'
        [regex]::Matches((Get-Content $summary.ReportPath -Raw), '<figure').Count | Should -Be 6
        $again = $recording | Invoke-VbDcmm -OutputPath whole -LevelCount 2 -MaxStateCount 2 -WarningAction Ignore -Resume
        $again.ResumedCount | Should -Be $summary.TraceCount
        $page = Import-VbDcmmResult whole/result.vbdcmm | Export-VbDcmmReport again.html
        Get-Content $page -Raw | Should -Match 'Gopich'
    }

    It 'merges shards of photon files into the files of a single run' {
        $null = New-Item -ItemType Directory files
        foreach ($file in 1, 2) {
            $bursts[(40 * $file)..(40 * $file + 39)] | ForEach-Object { $_.Ticks -join ' '; [int[]]@($_.Channels) -join ' ' } | Set-Content "files/$file.txt"
        }
        $fitting = @{ LevelCount = 2; MaxStateCount = 1; WarningAction = 'Ignore' }
        $shards = 1..3 | ForEach-Object { Invoke-VbDcmm files -Shard $_ -ShardCount 3 -OutputPath "shards/$_" @fitting }
        $shards.TraceCount | Sort-Object | Should -Be 0, 40, 40
        $null = Import-VbDcmmResult shards | Invoke-VbDcmm -OutputPath merged @fitting
        $null = Invoke-VbDcmm files -OutputPath single @fitting
        Get-Content merged/model.csv | Should -Be (Get-Content single/model.csv)
        { Import-VbDcmmResult shards/1, shards/2 -ErrorAction Ignore | Invoke-VbDcmm -OutputPath part @fitting } | Should -Throw -ErrorId 'MissingShard,*'
    }

    It 'reads a measured file by itself, and says that it has no acceptor' -Skip:$noShared {
        $summary = Invoke-VbDcmm "$shared/data/instruments/photons/6A1.hdf5" -OutputPath 6A1 -WarningAction Ignore
        "$($summary.Verdict) $($summary.ErrorCount)" | Should -Be 'Undecided 0'
        Get-Content $summary.ReportPath -Raw | Should -Match 'lack a dye'
    }
}

Describe 'The page on photons' {
    BeforeAll {
        $blocks = [regex]::Matches((Get-Content "$root/docs/photons.md" -Raw), '(?s)```powershell\n(.*?)```').ForEach({ $_.Groups[1].Value })
        $simulated, $measured = $blocks.Where({ $_ -match 'trj_' }, 'Until'), $blocks.Where({ $_ -match 'trj_' }, 'SkipUntil')
    }

    It 'runs as printed, and finds both states' {
        $ErrorActionPreference = 'Stop'
        $null = . ([scriptblock]::Create($simulated -join "`n")) 3>$null
        "$($fit.Verdict) $($fit.LevelCount) $($fit.StateCount)" | Should -Be 'Dynamic 2 2'
    }

    It 'finds one state in the folding data, with the published rates' -Skip:$noShared {
        Copy-Item "$shared/data/instruments/folding/*.mat" .
        $ErrorActionPreference = 'Stop'
        $null = . ([scriptblock]::Create($measured -join "`n")) 3>$null
        $two, $three | ForEach-Object { "$($_.Verdict) $($_.LevelCount) $($_.StateCount)" | Should -Be 'NoDisorder 2 1' }
        [Math]::Abs(($two | Get-KineticRate | Measure-Object Rate -Sum).Sum / 1239 - 1) | Should -BeLessThan 0.15
        [Math]::Abs($plain.LogLikelihood + 94885.59) | Should -BeLessThan 0.05
        $three.Bursts[0] | Export-VbDcmmFigure three.svg | Get-Content -Raw | Should -Match 'Second acceptor'
    }
}

Describe 'ConvertTo-PhotonStream' {
    It 'takes lists, rows of one photon, and rows of lists' {
        $stream = ConvertTo-PhotonStream -Time 9007199254740993, 9007199254740999, 9007199254740995 -Detector 4, 1, 3 -TickTime 1e-7 `
            -DonorDetector 4 -AcceptorDetector 1, 3
        "$($stream.Ticks -join ' '); $($stream.DonorCount) $($stream.AcceptorCount) $($stream.IsBurst)" |
            Should -Be '9007199254740993 9007199254740995 9007199254740999; 1 2 True'
        $rows = 'Time,Detector', '0.001,0', '0.0035,1' | ConvertFrom-Csv | ConvertTo-PhotonStream -WarningAction Ignore
        $rows.PhotonCount, [Math]::Round($rows.Duration, 9) | Should -Be 2, 0.0025
        $lists = 1, 2 | ForEach-Object { [pscustomobject]@{ Time = 1, 5; Detector = 0, 1 } } | ConvertTo-PhotonStream -TickTime 1e-6 -Name m
        $lists.Name | Should -Be 'm/1', 'm/2'
        { ConvertTo-PhotonStream 1, 2 0 -TickTime 1 -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidPhotons,*'
    }

    It 'tells one molecule from a recording' {
        $molecule = New-SyntheticTrace -Level 0.2, 0.8 -Rate 20, 20 -PhotonRate 1e4 -Duration 2 -Seed 1
        $recording = New-SyntheticTrace -Level 0.2, 0.8 -Rate 500, 500 -PhotonRate 2e5 -BurstTime 0.001 -BackgroundRate 500 -Duration 5 -Seed 1
        $molecule, $recording | ForEach-Object { (ConvertTo-PhotonStream $_.Ticks ([int[]]@($_.Channels)) -TickTime $_.TickTime).IsBurst } |
            Should -Be $true, $false
    }

    It 'finds lasers that take turns, and draws them' {
        $random = [Random]::new(1)
        $time = 0
        $times = foreach ($i in 1..4000) { ($time += $random.Next(1, 3000)) }
        $detectors = foreach ($tick in $times) { [int]($tick % 4000 -ge 2000 -or $random.NextDouble() -lt 0.3) }
        $stream = ConvertTo-PhotonStream $times $detectors -TickTime 12.5e-9 -WarningVariable said -WarningAction SilentlyContinue
        "$said" | Should -Match 'two lasers take turns'
        $stream.AlternationPeriod | Should -Be 4000
        [Math]::Abs($stream.Efficiency - 0.3) | Should -BeLessThan 0.03
        $stream | Export-VbDcmmFigure $TestDrive/lasers.svg -Kind Alternation
        Get-Content $TestDrive/lasers.svg -Raw | Should -Match 'Detector 1 \(acceptor\)'
    }
}
