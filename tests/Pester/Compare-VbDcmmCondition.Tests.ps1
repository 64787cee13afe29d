BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $days = foreach ($day in 1..3) {
        foreach ($condition in 'warm', 'cold') {
            $rates = $condition -eq 'warm' ? (2, 1) : (1, 1)
            $folder = New-Item -ItemType Directory "$TestDrive/$condition $day"
            $null = New-SyntheticTrace -Level 0.3, 0.7 -Rate $rates -Count 3 -FrameCount 600 -Seed (10 * $day + $rates[0]) |
                Export-TimeTrace "$folder/traces.csv"
            Import-TimeTrace "$folder/traces.csv" -Condition $condition -Replicate "day $day"
        }
    }
    $rows = $days | Compare-VbDcmmCondition -Reference cold -StateCount 1 -WarningAction Ignore
}

Describe 'Compare-VbDcmmCondition' {
    It 'finds the rate that doubled and the one that did not, with errors from the replicates' {
        $rows.Quantity | Should -Be OverallRate, OverallRate, TimeOnLevel, TimeOnLevel
        $rows[0..1].ForEach({ "$($_.Condition)/$($_.Reference) $($_.From)>$($_.To) $($_.ErrorSource)" }) |
            Should -Be 'warm/cold 1>2 Replicates', 'warm/cold 2>1 Replicates'
        $rows[0].Lower, 2, $rows[0].Upper | Sort-Object | Select-Object -Index 1 | Should -Be 2
        $rows[0].PValue | Should -BeLessThan 0.01
        $rows[1].PValue | Should -BeGreaterThan 0.05
        $rows[0].DegreesOfFreedom | Should -BeLessOrEqual 4
    }

    It 'takes the first condition as the reference, and gives back ensembles that compare alike' {
        $all = $days | Compare-VbDcmmCondition -StateCount 1 -PassThru -WarningAction Ignore
        $all[0..1].Name | Should -Be 'Ensemble warm', 'Ensemble cold'
        [Math]::Abs($all[2].Ratio * $rows[0].Ratio - 1) | Should -BeLessThan 1e-9
        $null = $all[0..1] | Export-VbDcmmResult $TestDrive/both.vbdcmm
        (Import-VbDcmmResult $TestDrive/both.vbdcmm | Compare-VbDcmmCondition -Reference cold).PValue | Should -Be $rows.PValue
    }

    It 'takes traces with other variables as another condition, under one label too' -Skip:$noShared {
        foreach ($label in @{}, @{ Condition = 'WT' }) {
            $traces = 1, 3 | ForEach-Object { Import-TimeTrace "$shared/data/faults/signals/k$_.csv" -Variable @{ c = $_ } @label }
            $names = $label.Count ? ('WT (c = 1)', 'WT (c = 3)') : ('c = 1', 'c = 3')
            ($traces | Measure-VbDcmmEnsemble -MaxStateCount 1 -WarningAction Ignore).Condition | Should -Be $names
            $row = ($traces | Compare-VbDcmmCondition -StateCount 1 -WarningAction Ignore)[0]
            $row.Reference, $row.Condition | Should -Be $names
            $row.Lower, 3, $row.Upper | Sort-Object | Select-Object -Index 1 | Should -Be 3
        }
    }

    It 'gives no ratio of unlike steps, and says that the levels differ: <Files>' -Skip:$noShared -ForEach @(
        @{ Files = 'Vplus', 'Vminus'; Level = 0 }
        @{ Files = 'apo_02_05', 'holo_05_08'; Level = 0.5 }
    ) {
        $row = $Files | ForEach-Object { Import-TimeTrace "$shared/data/faults/signals/$_.csv" -Condition $_ } |
            Compare-VbDcmmCondition -StateCount 1 -WarningVariable said -WarningAction SilentlyContinue
        $row.Quantity | Should -Be TimeOnLevel
        [Math]::Abs($row.FromLevel - $Level) | Should -BeLessThan 0.03
        "$said" | Should -Match "The levels differ: '$($Files[1])' has"
    }

    It 'counts dwell lists as one replicate where the whole job labels them so' {
        $null = $days | ConvertTo-DwellList -WarningAction Ignore |
            Invoke-VbDcmm -OutputPath $TestDrive/pooled -Replicate all -MaxStateCount 1 -WarningAction Ignore
        (Import-Csv $TestDrive/pooled/conditions.csv)[0].ErrorSource | Should -Be Molecules
    }

    It 'compares dwell lists and photons' {
        $lists = $days | ConvertTo-DwellList -WarningAction Ignore
        $lists[0].Replicate | Should -Be 'day 1'
        $photons = foreach ($up in 2000, 4000) {
            New-SyntheticTrace -Level 0.2, 0.8 -Rate $up, 2000 -Count 150 -PhotonRate 5e4 -Duration 0.002 -Seed $up -Condition ($up -eq 2000 ? 'cold' : 'warm')
        }
        foreach ($recordings in $lists, $photons) {
            $row = ($recordings | Compare-VbDcmmCondition -Reference cold -StateCount 1 -WarningAction Ignore)[0]
            $row.Lower, 2, $row.Upper | Sort-Object | Select-Object -Index 1 | Should -Be 2
            $row.Lower | Should -BeGreaterThan 1.2
            $row.ErrorSource | Should -Be ($recordings[0].Replicate ? 'Replicates' : 'Molecules')
        }
    }

    It 'gives the ribosome rates that rise with the temperature, whichever others are fitted' -Skip:$noShared {
        $traces = 298, 301, 310 | ForEach-Object {
            Import-TimeTrace "$shared/data/instruments/temperature/RC_Phe_l1l9_100ms.hdf5" -Dataset $_ -FrameTime 0.1 -Condition "$_ K"
        }
        $fits = $traces | Measure-VbDcmmEnsemble -MaxStateCount 1 -WarningAction Ignore
        $all = $fits | Compare-VbDcmmCondition -WarningAction Ignore | Where-Object Quantity -EQ OverallRate
        $two = $fits[0, 1] | Compare-VbDcmmCondition -WarningAction Ignore | Where-Object Quantity -EQ OverallRate

        # The sum of the two rates is the first decay of the autocorrelation, which needs no model: 1.35 and 4.0 times that at 298 K.
        $sum = { param($rows) ($rows.Value | Measure-Object -Sum).Sum / ($rows.ReferenceValue | Measure-Object -Sum).Sum }
        [Math]::Abs((& $sum $all[0, 1]) / 1.35 - 1) | Should -BeLessThan 0.1
        [Math]::Abs((& $sum $two) / 1.35 - 1) | Should -BeLessThan 0.1
        [Math]::Abs((& $sum $all[2, 3]) / 4.0 - 1) | Should -BeLessThan 0.2
    }

    It 'is in the whole job, which parts the variables under one label: <_>' -ForEach 'Both', 'Ensemble' {
        $traces = foreach ($c in 1, 3) {
            $null = New-SyntheticTrace -Level 0.3, 0.7 -Rate $c, 1 -Count 4 -FrameCount 500 -Seed $c | Export-TimeTrace "$TestDrive/$_-$c.csv"
            Import-TimeTrace "$TestDrive/$_-$c.csv" -Condition '<WT>' -Variable @{ c = $c }
        }
        $summary = $traces | Invoke-VbDcmm -OutputPath $TestDrive/$_ -Route $_ -MaxStateCount 1 -WarningAction Ignore
        $row = (Import-Csv $TestDrive/$_/conditions.csv)[0]
        $row.Reference, $row.Condition, $row.Quantity | Should -Be '<WT> (c = 1)', '<WT> (c = 3)', OverallRate
        [double]$row.Lower, 3, [double]$row.Upper | Sort-Object | Select-Object -Index 1 | Should -Be 3
        (Import-Csv $TestDrive/$_/traces.csv).Condition | Select-Object -Unique | Should -Be $row.Reference, $row.Condition
        $summary.Describe() | Should -Match "^2 conditions, as ratios to '<WT> \(c = 1\)'"
        Get-Content $summary.ReportPath -Raw | Should -Match '<section id="answer"><div[^>]+id="comparison"><p[^>]+>2 conditions, as ratios to &#39;&lt;WT'

        $null = $traces[0..3] | Invoke-VbDcmm -OutputPath $TestDrive/$_ -Route $_ -MaxStateCount 1 -Force -WarningAction Ignore
        "$TestDrive/$_/conditions.csv" | Should -Not -Exist
    }

    It 'draws its rows' {
        $null = $rows | Export-VbDcmmFigure $TestDrive/ratios.svg -ErrorAction Stop
        Get-Content $TestDrive/ratios.svg -Raw | Should -Match 'between replicates'
    }

    It 'refuses a lone condition, and names the conditions when the reference is none of them' {
        { $days[0] | Compare-VbDcmmCondition } | Should -Throw -ErrorId 'TooFewConditions,*'
        { $days | Compare-VbDcmmCondition -Reference hot } | Should -Throw "*'warm', 'cold'*"
    }
}
