BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    $traces = New-SyntheticTrace -Preset Homogeneous -Count 3 -FrameCount 300 -Seed 1 -Name m
}

Describe 'Files in and out' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    It 'tells a fault that many files share once, and keeps each' {
        1..20 | ForEach-Object { Set-Content "$_.dat" "0.1`n0.2`noops$_ 1`n0.3" }
        $null = New-Item empty.dat
        $shown = Import-TimeTrace . -ErrorAction Continue -ErrorVariable all 2>&1
        $shown.Count, $all.Count | Should -Be 2, 21
        "$($shown[0])" | Should -BeLike '20 like this*1.dat*'
        Import-TimeTrace . -ErrorAction SilentlyContinue -ErrorVariable all
        $all.Count | Should -Be 21
    }

    It 'keeps replicates and variables in <_>' -ForEach 'a.csv', 'a.json' {
        $first = $traces[0].Signal | ConvertTo-TimeTrace -Name a -Replicate '=day 1, a' -Variable @{ c = 1e-5; 'T x' = -295.5 }
        $first, $traces[1] | Export-TimeTrace $_
        $back = Import-TimeTrace $_
        $back.Replicate | Should -Be '=day 1, a', $null
        "$($back[0].Variables)|$($back[1].Variables)" | Should -Be 'c = 1E-05; T x = -295.5|'
        (Import-TimeTrace $_ -Replicate b -Variable @{ c = 2 }).ForEach({ "$($_.Replicate) $($_.Variables['c'])" }) | Should -Be 'b 2', 'b 2'
    }

    It 'writes the traces of an ensemble with their levels' {
        $traces | Measure-VbDcmmEnsemble -MaxStateCount 1 -LevelCount 2 | Export-TimeTrace a.csv
        (Import-TimeTrace a.csv).ForEach({ @($_.Idealized | Sort-Object -Unique).Count }) | Should -Be 2, 2, 2
    }

    It 'leaves no folder behind if <_> fails' -ForEach @(
        'Export-TimeTrace new/deep/a.csv', 'Export-TimeTrace new/deep -Format Hammy', 'Export-VbDcmmResult new/deep/a.vbdcmm',
        'Export-VbDcmmFigure new/deep/a.svg -Kind SignalHistogram', 'Export-VbDcmmReport new/deep/a.html'
    ) {
        $write = [scriptblock]::Create("& { `$args[0]; throw 'broken' } `$args[0] | $_")
        { & $write $traces } | Should -Throw broken
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'takes the parts of a second from piped times' {
        $start = Get-Date '2024-03-05 10:00:00'
        $trace = 0..4 | ForEach-Object { [pscustomobject]@{ Time = $start.AddMilliseconds(100 * $_); FRET = $_ / 10 + 0.1 } } | ConvertTo-TimeTrace
        $trace.FrameCount, $trace.FrameTime | Should -Be 5, 0.1
    }

    It 'hands a switch that is off to a job of Slurm' {
        # Ten rows of 60 values, which by their shape would be ten molecules.
        Set-Content wide.csv $traces[0].Signal[0..9].ForEach({ $level = $_; (1..60).ForEach({ $level + $_ / 1000 }) -join ',' })
        $job = $shell[0..($shell.Count - 3)] + '-NoProfile', '-File', "$root/slurm/Invoke-Job.ps1", "$PWD/wide.csv", "$PWD/out", 1
        $env:SLURM_ARRAY_TASK_ID = 1
        try { $log = & $job[0] $job[1..99] '-Transpose:$false' -SignalColumn 60 -FrameTime 0.1 2>&1 }
        finally { Remove-Item Env:SLURM_ARRAY_TASK_ID }
        "$log $(Get-Content out/shards/1/errors.csv, out/shards/1/traces.csv -ErrorAction Ignore)" | Should -Match 'wide.*\b10\b'
        "$log" | Should -Not -Match 'no parameter|no column'
    }
}
