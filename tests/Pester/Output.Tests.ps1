BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset TwoState -Count 12 -Seed 1 -Condition 'salt' | Measure-VbDcmmEvidence
    $clusters = $fits | Group-KineticArrow
    $ensemble = $fits[0..3] | Measure-VbDcmmEnsemble -MaxStateCount 2 -WarningAction Ignore
    $photons = New-SyntheticTrace -Level 0.2, 0.8 -Rate 100, 100 -PhotonRate 1e4 -Duration 0.2 -Seed 1
    $samples = @(
        $ensemble
        $photons
        $photons | Get-Photon | Select-Object -First 1
        $ensemble.Models[0]
        'Level,Duration (ms)', '1,12', '2,1', '1,9', '2,3' | Set-Content $TestDrive/dwells.csv
        ($dwells = Import-DwellList $TestDrive/dwells.csv -DeadTime 1e-4)
        $dwells | Measure-DwellGroup -CriticalTime 0.005
        $dwells | Measure-KineticScheme (New-KineticScheme 'C <> O') -WarningAction Ignore | ForEach-Object { $_; $_.Scheme; $_.Parameters[0]; ($_ | Get-KineticRate)[0] }
        $fits[0].Filtered.Trace
        $fits[0] | Measure-TimeTrace
        $fits[0].Filtered
        $fits[0]
        $fits[0] | Get-KineticRate
        $fits[0] | Get-DwellTime | Select-Object -First 1
        $fits[0] | Get-HiddenState
        $fits[0] | Get-TraceFrame | Select-Object -First 1
        $fits[0] | Measure-DwellTime
        $fits[0] | Measure-DwellTime -ComponentCount 1
        '100 180 420 450 700', '0 1 1 0 1' | Set-Content $TestDrive/bursts.txt
        Import-PhotonStream $TestDrive/bursts.txt -TickTime 50e-9
        $fits[0] | Test-DynamicDisorder -Simulations 20
        $fits[0] | Test-VbDcmmModel -WarningAction Ignore
        $ensemble, (New-SyntheticTrace -Preset TwoState -Seed 2 -Condition 'no salt') | Compare-VbDcmmCondition -WarningAction Ignore
        $fits[0] | Get-KineticArrow
        $clusters | Get-EnergyLandscape | ForEach-Object { $_; $_.Basins[0]; $_.Paths[0] }
        $clusters[0]
        $clusters[0].Clustering
        $clusters[0].Clustering.Trials[0]
        $fits[0, 1] | Invoke-VbDcmm -OutputPath $TestDrive/out -MaxStateCount 2
    ) | Group-Object { $_.GetType().FullName } | ForEach-Object { $_.Group[0] }
}

Describe 'Every output type' {
    It 'is among the samples here' {
        $emitted = (Get-Command -Module VbDcmm).OutputType.Name -like 'VbDcmm.*'
        $emitted | Where-Object { $_ -notin $samples.ForEach({ $_.GetType().FullName }) } | Should -BeNullOrEmpty
    }

    It 'prints as a table within 100 columns' {
        foreach ($sample in $samples) {
            $lines = ($sample | Out-String -Width 300) -replace '\e\[[0-9;]*m' -split '\r?\n' -ne ''
            $lines -match '^[ -]+$' | Should -Not -BeNullOrEmpty -Because "$($sample.GetType()) has a table"
            ($lines.TrimEnd().ForEach({ $_.Length }) | Measure-Object -Maximum).Maximum | Should -BeLessOrEqual 100
        }
    }

    # A terminal of 80 columns gives a table 79.
    It 'breaks no heading in <_> columns, and keeps units and p-values in sight' -ForEach 79, 80 {
        foreach ($sample in $samples) {
            $lines = ($sample | Out-String -Width $_) -replace '\e\[[0-9;]*m' -split '\r?\n' -ne ''
            $lines[1] | Should -Match '^[ -]+$' -Because "$($sample.GetType()) has one line of headings"
            if ($sample.GetType().Name -in 'KineticRate', 'DwellFit', 'ArrowCluster', 'KineticArrow', 'LandscapeBasin') { $lines[0] | Should -Match 'Unit' }
            if ($sample.GetType().Name -in 'DwellFit', 'DisorderTest') { $lines[0] | Should -Match 'PValue' }
        }
    }

    It 'cuts the digits of no number, however long it is' {
        $views = ([xml](Get-Content (Join-Path (Get-Module VbDcmm).ModuleBase bin/VbDcmm.Format.ps1xml) -Raw)).Configuration.ViewDefinitions.View
        $numbers = 0.000775, -0.00012345, 1.2345e-12, 123456789.123, -98765.4321
        foreach ($table in $views.TableControl.Where({ $_ })) {
            $headers, $cells = $table.TableHeaders.TableColumnHeader, $table.TableRowEntries.TableRowEntry.TableColumnItems.TableColumnItem
            foreach ($place in (0..($cells.Count - 1)).Where({ $headers[$_].Alignment -eq 'Right' -and $cells[$_].ScriptBlock -match '\{0:' })) {
                $script, $width = [scriptblock]::Create($cells[$place].ScriptBlock), [int]$headers[$place].Width
                foreach ($number in $numbers.Where({ $width -ge 7 })) {
                    $row = @{}
                    [regex]::Matches($script, '\$_\.(\w+)').ForEach({ $row[$_.Groups[1].Value] = $_.Groups[1].Value -like 'Is*' ? $false : $number })
                    ([pscustomobject]$row | ForEach-Object $script).Length | Should -BeLessOrEqual $width -Because "$number is in $($headers[$place].Label)"
                }
            }
        }

        $trace = New-SyntheticTrace -Preset TwoState -FrameCount 10 -Condition 'c = 0.000775'
        $trace | Out-String -Width 79 | Should -Match 'c = \u2026'
    }

    It 'labels each rate in a list with its transition' {
        $clusters[0] | Out-String -Width 79 | Should -Match ('1>2:{0:G3} 2>1:{1:G3} ' -f $clusters[0].BeforeRate[0], $clusters[0].BeforeRate[1])
        $basin = $samples.Where({ $_.GetType().Name -eq 'LandscapeBasin' })[0]
        $basin | Out-String -Width 79 | Should -Match ('1>2:{0:G3} 2>1:{1:G3} ' -f $basin.Rate[0], $basin.Rate[1])
    }

    It 'has no type name in a CSV cell or a list, and no Count' {
        foreach ($sample in $samples) {
            ($sample | ConvertTo-Csv) + ($sample | Format-List * | Out-String -Width 300) | Should -Not -Match 'System\.\w|VbDcmm\.[A-Z]|`1'
            $sample.GetType().GetProperty('Count') | Should -BeNullOrEmpty
        }
    }

    It 'indexes per-frame data like an array, and refuses changes' {
        $path = $fits[0].StatePath
        $path[-1] | Should -Be $path[$path.Count - 1]
        $path[0..2].Count | Should -Be 3
        ($path | Measure-Object).Count | Should -Be 8801
        { $path[0] = 2 } | Should -Throw
    }
}

Describe 'The unit of the signal' {
    It 'reaches the prompt, the table of traces and the report' {
        @('current (pA)') + (New-SyntheticTrace -Level -3, 0 -Rate 1, 1 -FrameCount 500 -Seed 1).Signal | Set-Content $TestDrive/current.csv
        $trace = Import-TimeTrace $TestDrive/current.csv -FrameTime 0.1
        $trace | Invoke-HmmFilter | Out-String | Should -Match '\d pA '
        $null = $trace | Invoke-VbDcmm -OutputPath $TestDrive/current -WarningAction Ignore
        (Import-Csv $TestDrive/current/traces.csv).SignalUnit | Should -Be pA
        Get-Content $TestDrive/current/report.html -Raw | Should -Match 'Unit of the signal</td><td>pA'
    }
}
