BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'

    # Route.Tests.ps1 has the same for the default route, on fewer traces.
    $PSDefaultParameterValues = @{ 'Invoke-VbDcmm:Route' = 'TwoStage' }
    Push-Location $TestDrive

    # Files of one trace and of many, with bad ones first, between and last.
    $null = New-Item -ItemType Directory data
    $traces = New-SyntheticTrace -Count 21 -FrameCount 4000 -Seed 1
    $traces[0..7].ForEach({ $_.Signal | Set-Content "data/$($_.Name).dat" })
    @('molecule,fret'; foreach ($trace in $traces[8..20]) { $trace.Signal.ToArray() -replace '^', "$($trace.Name)," }) | Set-Content data/long.csv
    '1', '2' | Set-Content data/b-short.dat
    'A', 'a', 'z' | ForEach-Object { [IO.File]::WriteAllBytes("$PWD/data/$_$([int][char]$_).dat", [byte[]](0..255)) }
    $common = @{ FrameTime = 0.1; ErrorAction = 'SilentlyContinue' }
    $single = Invoke-VbDcmm data -OutputPath single @common
    $parts = 1..4 | ForEach-Object { Invoke-VbDcmm data -OutputPath shards/$_ -Shard $_ -ShardCount 4 @common }
}
AfterAll { Pop-Location }

Describe 'Shards' {
    It 'split the traces evenly, however they lie in files' {
        $names = 1..4 | ForEach-Object { , (Import-TimeTrace data -Shard $_ -ShardCount 4 @common).Name }
        $names.ForEach({ $_.Count }) | Sort-Object | Should -Be 5, 5, 6, 6
        $names | ForEach-Object { $_ } | Sort-Object | Should -Be ((Import-TimeTrace data @common).Name | Sort-Object)
    }

    It 'read only their own files, where there are enough' {
        $traces[0..7] | Export-TimeTrace even -Format Hammy
        $own = 1..4 | ForEach-Object { $null = Invoke-VbDcmm even -OutputPath own/$_ -Shard $_ -ShardCount 4 @common; , (Import-Csv own/$_/traces.csv).Source }
        $own.ForEach({ $_.Count }) | Should -Be 2, 2, 2, 2
        $held = $own[1..3] | ForEach-Object { $_ } | ForEach-Object { [IO.File]::Open($_, 'Open', 'ReadWrite', 'None') }
        try { $null = Invoke-VbDcmm even -OutputPath own/1 -Shard 1 -ShardCount 4 -Force @common } finally { $held.Dispose() }
        (Import-Csv own/1/traces.csv).Source | Should -Be $own[0]
        Import-Csv own/1/errors.csv | Should -BeNullOrEmpty
        (Import-VbDcmmResult own -ErrorAction Stop).Name | Should -Be (Import-TimeTrace even @common).Name

        Add-Content $own[1][0] "400`t1`t1"
        $null = Invoke-VbDcmm even -OutputPath own/1 -Shard 1 -ShardCount 4 -Force @common
        { Import-VbDcmmResult own } | Should -Throw -ErrorId 'MismatchedShards,*'
    }

    It 'import only their own files, and do not merge if they read them differently' {
        $traces[0..7] | Export-TimeTrace parts -Format Hammy
        $own = (Import-TimeTrace parts -Shard 1 -ShardCount 2).Source
        $own.Count | Should -Be 4
        $held = (Get-ChildItem parts).FullName | Where-Object { $_ -notin $own } | ForEach-Object { [IO.File]::Open($_, 'Open', 'ReadWrite', 'None') }
        try { Import-TimeTrace parts -Shard 1 -ShardCount 2 | Export-VbDcmmResult part1.vbdcmm } finally { $held.Dispose() }
        Import-TimeTrace parts -Shard 2 -ShardCount 2 | Export-VbDcmmResult part2.vbdcmm
        (Import-VbDcmmResult part?.vbdcmm).Name | Should -Be (Import-TimeTrace parts).Name
        Import-TimeTrace parts -Shard 2 -ShardCount 2 -SignalColumn 2 | Export-VbDcmmResult part2.vbdcmm -Force
        { Import-VbDcmmResult part?.vbdcmm } | Should -Throw -ErrorId 'MismatchedShards,*'
    }

    It 'merge, in any order, into the files of a single run, errors included' {
        $single.ErrorCount, $single.ClusterCount | Should -Be 4, 2
        $null = Import-VbDcmmResult shards/3, shards/1, shards/4, shards/2 | Invoke-VbDcmm -OutputPath merged -ErrorAction SilentlyContinue
        Get-OutputHash merged | Should -Be (Get-OutputHash single)
    }

    It 'merge when they were made stage by stage' {
        1..3 | ForEach-Object { Import-TimeTrace data -Shard $_ -ShardCount 3 @common | Measure-VbDcmmEvidence -ErrorAction Ignore | Export-VbDcmmResult stage$_.vbdcmm }
        Import-VbDcmmResult stage*.vbdcmm | ConvertTo-Csv | Should -Be (Import-VbDcmmResult single | ConvertTo-Csv)
    }

    It 'merge when there are more of them than traces' {
        1..3 | ForEach-Object { $null = $traces[0, 1] | Invoke-VbDcmm -OutputPath few/$_ -Shard $_ -ShardCount 3 }
        (Import-VbDcmmResult few -ErrorAction Stop).Name | Should -Be $traces[0, 1].Name
    }

    It 'name a missing one, and make no tables without it' {
        $null = Import-VbDcmmResult shards/1, shards/2, shards/4 -ErrorVariable faults -ErrorAction SilentlyContinue
        $faults.Exception.ErrorId, $faults.Exception.Subject | Should -Be 'MissingShard', 'Shard 3 of 4'
        { Import-VbDcmmResult shards/2 | Invoke-VbDcmm -OutputPath partial } | Should -Throw -ErrorId 'MissingShard,*'
        Test-Path partial | Should -BeFalse
    }

    It 'count a damaged one as missing' {
        $bytes = [IO.File]::ReadAllBytes("$PWD/shards/4/result.vbdcmm")
        [IO.File]::WriteAllBytes("$PWD/cut.vbdcmm", $bytes[0..($bytes.Length - 50)])
        { Import-VbDcmmResult shards/[123], cut.vbdcmm -ErrorAction Ignore | Invoke-VbDcmm -OutputPath partial } | Should -Throw -ErrorId 'MissingShard,*' -ExpectedMessage 'Shard 4 of 4*'
    }

    It 'name a doubled one' {
        Copy-Item shards/2/result.vbdcmm copy.vbdcmm
        { Import-VbDcmmResult shards, copy.vbdcmm } | Should -Throw -ErrorId 'DoubledShard,*' -ExpectedMessage '*shard 2 of 4*'
    }

    It 'refuse one with <what>' -ForEach @{ what = 'other settings'; other = @{ Seed = 2 } }, @{ what = 'another input'; other = @{} } {
        $null = $traces[0..3] | Invoke-VbDcmm -OutputPath odd/1 -Shard 1 -ShardCount 2 -Force
        $null = $traces[0..($other.Count ? 3 : 4)] | Invoke-VbDcmm -OutputPath odd/2 -Shard 2 -ShardCount 2 -Force @other
        { Import-VbDcmmResult odd } | Should -Throw -ErrorId 'MismatchedShards,*'
    }

    It 'count from 1, and need both parameters' {
        { Import-TimeTrace data -Shard 0 -ShardCount 4 } | Should -Throw -ErrorId 'InvalidSetting,*'
        { Invoke-VbDcmm data -Shard 1 } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}
