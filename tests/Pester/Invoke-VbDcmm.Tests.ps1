BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    # Route.Tests.ps1 is about the default route. Most tests here need no ensemble, and are much quicker without one.
    $PSDefaultParameterValues = @{ 'Invoke-VbDcmm:WarningAction' = 'SilentlyContinue'; 'Invoke-VbDcmm:Route' = 'TwoStage' }
    $traces = New-SyntheticTrace -Preset TwoState -Count 12 -Seed 1
}

Describe 'Invoke-VbDcmm' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    It 'gives -FrameTime and -Condition to piped traces' {
        $null = $traces[0].Signal | ConvertTo-TimeTrace -WarningAction Ignore | Invoke-VbDcmm -OutputPath out -FrameTime 0.1 -Condition salt
        $rates = Import-Csv out/rates.csv
        [double[]]$rates.Rate | Should -Be ($traces[0] | Get-KineticRate).Rate
        $rates[0].Unit, $rates[0].Condition | Should -Be '1/s', 'salt'
    }

    It 'raises the default -MaxStateCount to -MinStateCount, as Measure-VbDcmmEvidence does' {
        $null = $traces[0] | Invoke-VbDcmm -OutputPath out -MinStateCount 6
        (Import-VbDcmmResult out/result.vbdcmm).ModelSize | Should -Be 6
    }

    It 'names once each parameter that comes too late for piped fits' {
        $null = $traces[0, 1] | Measure-VbDcmmEvidence | Invoke-VbDcmm -OutputPath out -MaxStateCount 1 -FrameTime 2 -WarningVariable said
        @($said -match '^-MaxStateCount').Count, @($said -match '^-FrameTime').Count | Should -Be 1, 1
    }

    It 'writes the same numbers as the separate cmdlets' {
        $summary = $traces | Invoke-VbDcmm -OutputPath out
        $fits = $traces | Measure-VbDcmmEvidence
        $summary.TraceCount, $summary.DisorderedCount, $summary.ClusterCount | Should -Be 12, @($fits.StateCount -gt 1).Count, 2
        [double[]](Import-Csv out/traces.csv).Evidence | Should -Be $fits.Evidence
        [double[]](Import-Csv out/rates.csv).Rate | Should -Be ($fits | Get-KineticRate).Rate
        [double[]](Import-Csv out/arrow-rates.csv).Before | Should -Be ($fits | Get-KineticArrow).Before
        (Import-Csv out/clusters.csv).ArrowCount | Should -Be ($fits | Group-KineticArrow).ArrowCount
    }

    It 'lists bad files, finishes the rest, and takes too few arrows as a finding' {
        $null = New-Item -ItemType Directory data
        $traces[0].Signal | Set-Content data/good.dat
        '1', '2' | Set-Content data/short.dat
        [IO.File]::WriteAllBytes("$PWD/data/binary.dat", [byte[]](0..255))
        $summary = Invoke-VbDcmm data -FrameTime 0.1 -OutputPath out -ErrorVariable faults -ErrorAction SilentlyContinue -WarningVariable warnings
        $summary.TraceCount, $summary.ErrorCount, $summary.ClusterCount, $faults.Count | Should -Be 1, 2, 0, 2
        (Import-Csv out/errors.csv).Name -join ' ' | Should -Match 'binary.*short'
        $warnings | Should -Match 'arrows'
    }

    It 'takes piped files, and does not read its own output' {
        $traces[0].Signal | Set-Content good.dat
        (Get-ChildItem | Invoke-VbDcmm -FrameTime 0.1).TraceCount | Should -Be 1
        $again = Invoke-VbDcmm . -Recurse -FrameTime 0.1 -Force
        $again.TraceCount, $again.ErrorCount | Should -Be 1, 0
    }

    It 'overwrites only with -Force, and writes nothing with -WhatIf' {
        $traces[0] | Invoke-VbDcmm -OutputPath out -WhatIf
        Test-Path out | Should -BeFalse
        $null = $traces[0] | Invoke-VbDcmm -OutputPath out
        { $traces | Invoke-VbDcmm -OutputPath out } | Should -Throw -ErrorId 'FileExists,*'
        ($traces | Invoke-VbDcmm -OutputPath out -Force).TraceCount | Should -Be 12
    }

    It 'writes nothing when no file is found' {
        $null = New-Item -ItemType Directory data/inner
        Invoke-VbDcmm data, absent, 'none*' -OutputPath out -ErrorVariable faults -ErrorAction SilentlyContinue | Should -BeNullOrEmpty
        $faults.Count | Should -Be 3
        Test-Path out/* | Should -BeFalse
        $null = $traces[0] | Invoke-VbDcmm -OutputPath out
        $before = Get-OutputHash out
        Invoke-VbDcmm absent -OutputPath out -Force -ErrorAction SilentlyContinue
        Get-OutputHash out | Should -Be $before
    }

    It 'sums like warnings, and keeps all in the table' {
        $flat = New-SyntheticTrace -Level 0.5 -Count 30 -FrameCount 200 -Seed 1
        $verbose = $flat | Invoke-VbDcmm -OutputPath out -WarningVariable warnings -Verbose 4>&1
        @($warnings -match 'One level explains').Count | Should -BeLessThan 10
        @($warnings -match '^30 like this .*stays on one level').Count | Should -Be 1
        @($verbose -match 'stays on one level').Count | Should -Be 30
        @((Import-Csv out/traces.csv).Warnings -match 'stays on one level').Count | Should -Be 30
    }

    It 'reports the rates of traces with one state' {
        $null = New-SyntheticTrace -Preset Homogeneous -Count 3 -Seed 1 | Invoke-VbDcmm -OutputPath out -MaxStateCount 1
        $median = ([double[]](Import-Csv out/rates.csv | Where-Object From -EQ 1).Rate | Sort-Object)[1]
        $shown = [regex]::Match((Get-Content out/report.html -Raw), '(?s)traces with one state.*?>1(?:→|&#\w+;)2<.*?>([\d.]+)<').Groups[1].Value
        [Math]::Abs($shown / $median - 1) | Should -BeLessThan 0.01
    }

    It 'says so when three levels are taken for two' -Skip:$noShared {
        $null = Invoke-VbDcmm "$shared/data/kinsoft/level2" -OutputPath two
        @((Import-Csv two/traces.csv).Warnings -match 'wanders').Count | Should -BeGreaterThan 25
        (Get-Content two/report.html -Raw).Contains('The level paths are in doubt') | Should -BeTrue
        $null = Invoke-VbDcmm "$shared/data/kinsoft/level2" -LevelCount 3 -OutputPath three
        (Import-Csv three/traces.csv).Warnings -match 'wanders' | Should -BeNullOrEmpty
        Get-Content three/report.html | Select-String -Quiet 'no more than chance|None of the 50' | Should -BeTrue
    }

    It 'leaves the old results whole when it is stopped' {
        $null = $traces[0] | Invoke-VbDcmm -OutputPath out
        $before = (Get-ChildItem out -File | Get-FileHash).Hash
        { & { $traces; throw 'stop' } | Invoke-VbDcmm -OutputPath out -Force } | Should -Throw 'stop'
        (Get-ChildItem out -File | Get-FileHash).Hash | Should -Be $before
    }

    It 'keeps a name that looks like a formula as text, in any culture' {
        $trace = $traces[0].Signal | ConvertTo-TimeTrace -Name '=1+1' -FrameTime 0.1
        $null = $trace | Invoke-VbDcmm -OutputPath plain
        $culture = [cultureinfo]::CurrentCulture
        try {
            [cultureinfo]::CurrentCulture = 'de-DE'
            $null = $trace | Invoke-VbDcmm -OutputPath 'ü [1]'
        }
        finally { [cultureinfo]::CurrentCulture = $culture }
        foreach ($table in 'traces', 'rates', 'arrows') {
            (Import-Csv plain/$table.csv)[0].Name | Should -Be "'=1+1"
            Get-Content -LiteralPath "ü [1]/$table.csv" | Should -Be (Get-Content plain/$table.csv)
        }
    }

    It 'writes an ensemble''s own rates and landscape, and reuses or rewrites it' {
        $short = New-SyntheticTrace -Count 20 -FrameCount 1000 -Seed 1
        $fit = $short | Measure-VbDcmmEnsemble -MaxStateCount 2
        $summary = $short + (1, 2 | ConvertTo-TimeTrace -FrameTime 0.1) | Invoke-VbDcmm -Route Ensemble -MaxStateCount 2 -OutputPath faulty -ErrorAction SilentlyContinue
        $summary.TraceCount, $summary.BasinCount, $summary.ErrorCount, $summary.Verdict | Should -Be 20, 2, 1, 'Dynamic'
        $null = $short | Invoke-VbDcmm -Route Ensemble -MaxStateCount 2 -OutputPath out
        [double[]](Import-Csv out/rates.csv).Rate | Should -Be ($fit | Get-KineticRate).Rate
        $first = Get-OutputHash out
        ($short | Invoke-VbDcmm -Route Ensemble -MaxStateCount 2 -OutputPath out -Resume).ResumedCount | Should -Be 20
        Get-OutputHash out | Should -Be $first
        $null = Import-VbDcmmResult out | Invoke-VbDcmm -OutputPath again -Route Both
        Get-OutputHash again | Should -Be $first
    }

    It 'refuses an ensemble of a shard, and a parameter that would have no effect' {
        { $traces | Invoke-VbDcmm -Route Ensemble -Shard 1 -ShardCount 2 } | Should -Throw -ErrorId 'EnsembleOnShard,*'
        $traces[0].Signal | Set-Content good.dat
        { Import-TimeTrace good.dat -FrameTime 1 -Shard 1 -ShardCount 2 | Measure-VbDcmmEnsemble } | Should -Throw -ErrorId 'EnsembleOnShard,*'
        { $traces | Invoke-VbDcmm -Route Ensemble -UseIdealized } | Should -Throw -ErrorId 'InvalidSetting,*'
    }

    It 'gives the published picture of H-DNA' -Skip:$noShared {
        $summary = Invoke-VbDcmm "$shared/data/hdna" -Recurse -FrameTime 0.1 -OutputPath out -Route Both
        $summary.TraceCount, $summary.ErrorCount, $summary.ClusterCount | Should -Be 269, 0, 6
        $summary.Verdict, $summary.LevelCount, $summary.RoutesAgree | Should -Be 'Dynamic', 2, $true
        $summary.ArrowCount | Should -BeIn (90..120)
        (Import-Csv out/traces.csv | Where-Object StateCount -LE 2).Count | Should -BeGreaterOrEqual 258
    }
}
