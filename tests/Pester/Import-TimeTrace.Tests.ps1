BeforeDiscovery { . (Join-Path $PSScriptRoot 'Setup.ps1') }

BeforeAll {
    . (Join-Path $PSScriptRoot 'Setup.ps1')
    $data = Join-Path $TestDrive 'data'
    $null = New-Item -ItemType Directory "$data/day [1] é", "$data/day2", "$TestDrive/mixed"
    foreach ($name in 'a.dat', 'b.dat', 'day [1] é/a.dat', 'day2/a.dat') { Set-Content -LiteralPath "$data/$name" -Value '0.1 30 10', '0.2 10 30' }
    Push-Location $TestDrive
}

AfterAll { Pop-Location }

Describe 'Import-TimeTrace' {
    It 'finds <Expected> by <Way>' -ForEach @(
        @{ Way = 'a folder relative to $PWD'; Run = { Import-TimeTrace data }; Expected = 'a,b' }
        @{ Way = 'a PSDrive'; Run = { Import-TimeTrace TestDrive:/data/b.dat }; Expected = 'b' }
        @{ Way = 'a wildcard'; Run = { Import-TimeTrace data/day*/*.dat }; Expected = 'day [1] é/a,day2/a' }
        @{ Way = '-LiteralPath'; Run = { Import-TimeTrace -LiteralPath 'data/day [1] é' }; Expected = 'a' }
        @{ Way = '-Recurse and -Filter'; Run = { Import-TimeTrace data -Recurse -Filter a.* }; Expected = 'a,day [1] é/a,day2/a' }
        @{ Way = 'piped files'; Run = { Get-ChildItem data/day* | Get-ChildItem | Import-TimeTrace }; Expected = 'day [1] é/a,day2/a' }
        @{ Way = 'piped text'; Run = { 'data/b.dat', 'data/a.dat' | Import-TimeTrace }; Expected = 'b,a' }
    ) {
        (& $Run).Name -join ',' | Should -BeExactly $Expected
    }

    It 'reports each bad file, passes over strays, and reads the rest' {
        Set-Content mixed/good.dat '0.1', '0.2'
        Set-Content mixed/notes.txt 'Remember the oxygen scavenger.'
        Set-Content mixed/binary.dat ([byte[]](0..255)) -AsByteStream
        $traces = Import-TimeTrace absent.dat, Env:PATH, mixed -FrameTime 1 -ErrorVariable faults -WarningVariable doubts -ErrorAction SilentlyContinue 3>$null
        $traces.Name | Should -Be 'good'
        $faults.Exception.ErrorId | Should -Be 'PathNotFound', 'NotAFilePath', 'UnknownFormat'
        "$doubts" | Should -BeLike '*notes.txt*'
    }

    It 'warns once that there is no frame time' {
        Set-Content one.dat '0.1', '0.2'
        Set-Content two.dat '0.1', '0.2'
        $null = Import-TimeTrace one.dat, two.dat -WarningVariable doubts 3>$null
        $doubts.Count | Should -Be 1
    }

    It 'takes columns by name or number, a unit by its symbol, and a condition' {
        Set-Content table.csv 'clock;x;y', '0;30;10', '20;10;30'
        $trace = Import-TimeTrace table.csv -TimeColumn clock -TimeUnit ms -DonorColumn 2 -AcceptorColumn Y -Condition '100 mM'
        $trace.Signal.ToArray() | Should -Be 0.25, 0.75
        $trace.FrameTime | Should -Be 0.02
        $trace.Condition | Should -Be '100 mM'
    }

    It 'keeps variables and the replicate, also in a saved result' {
        $trace = Import-TimeTrace data/a.dat -Variable @{ c = 1e-5; T = '298' } -Replicate 'day 2'
        $trace | Export-VbDcmmResult variables.vbdcmm
        $saved = Import-VbDcmmResult variables.vbdcmm
        "$($saved.Variables), $($saved.Replicate), $($saved.Variables['t'])" | Should -BeExactly 'c = 1E-05; T = 298, day 2, 298'
        $saved.Variables | Should -Be $trace.Variables
        (0.1, 0.2 | ConvertTo-TimeTrace -FrameTime 1 -Variable @{ C = 1e-5; t = 298 }).Variables | Should -Be $trace.Variables
        { Import-TimeTrace data -Variable @{ c = '0,05' } } | Should -Throw -ErrorId 'InvalidVariable,*'
    }

    It 'turns a table by its values or as -Transpose says, and takes a missing value' {
        Set-Content rows.csv ((1..30).ForEach({ 700 + $_ * 37 % 83 }) -join ','), ((1..30).ForEach({ 300 + $_ * 53 % 71 }) -join ',')
        (Import-TimeTrace rows.csv -FrameTime 1 -WarningVariable doubts 3>$null).FrameCount | Should -Be 30
        "$doubts" | Should -BeLike '*-Transpose:$false*'
        (Import-TimeTrace rows.csv -FrameTime 1 -Transpose -WarningAction Stop).FrameCount | Should -Be 30
        (Import-TimeTrace rows.csv -FrameTime 1 -Transpose:$false -WarningAction Stop).Count | Should -Be 15
        Set-Content marked.dat 1, -9999, 2
        (Import-TimeTrace marked.dat -FrameTime 1 -MissingValue -9999).Signal -join ' ' | Should -Be '1 NaN 2'
        (Import-TimeTrace marked.dat -FrameTime 1 -MissingValue None).Signal -join ' ' | Should -Be '1 -9999 2'
    }

    It 'warns of a copy of a molecule, and shows the unit' {
        $signal = (New-SyntheticTrace -Preset TwoState -FrameCount 100 -Seed 1).Signal
        @('force (pN)') + $signal.ToArray() | Set-Content first.csv, second.csv
        $traces = Import-TimeTrace first.csv, second.csv -FrameTime 1 -WarningVariable doubts 3>$null
        "$doubts" | Should -BeLike "second: *'first'*twice*"
        $traces | Out-String -Width 80 | Should -Match ' pN '
    }

    It 'reads a named array' -Skip:$noShared {
        (Import-TimeTrace "$shared/data/instruments/temperature/*.hdf5" -Dataset 298 -FrameTime 0.1).FrameCount | Should -Be 64281
    }

    It 'refuses a frame time of zero' {
        { Import-TimeTrace data -FrameTime 0 } | Should -Throw -ErrorId 'InvalidFrameTime,*'
    }

    It 'names traces of 0, 1 and 2 frames and a binary .dat, and finishes the rest' {
        $folder = (New-Item -ItemType Directory (Join-Path $TestDrive 'short')).FullName
        (New-SyntheticTrace -Preset TwoState -FrameCount 300 -Seed 1).Signal | Set-Content "$folder/good.dat"
        $null = New-Item "$folder/none.dat"
        Set-Content "$folder/one.dat" '0.5'
        Set-Content "$folder/two.dat" '0.2', '0.8'
        [IO.File]::WriteAllBytes("$folder/binary.dat", [byte[]](0..255))
        $filtered = & { Import-TimeTrace $folder -FrameTime 0.1 | Invoke-HmmFilter } 2>&1
        $filtered.Where({ $_ -isnot [Management.Automation.ErrorRecord] }).Name | Should -Be 'good'
        $filtered.Where({ $_ -is [Management.Automation.ErrorRecord] }).TargetObject | Split-Path -LeafBase | Sort-Object | Should -Be 'binary', 'none', 'one', 'two'
    }

    It 'passes over all of our own output, and peak lists, by name' {
        $folder = Join-Path $TestDrive 'own'
        $fits = New-SyntheticTrace -Preset TwoState -Count 12 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 2
        $null = $fits | Invoke-VbDcmm -OutputPath $folder -WarningAction SilentlyContinue
        $fits | Export-Csv "$folder/fits.csv"
        $fits.Filtered.Trace | Export-Csv "$folder/summaries.csv"
        $fits | Get-KineticRate | Select-Object From, To, Rate, Lower, Upper | Export-Csv "$folder/some rates.csv" -Delimiter ';'
        Set-Content "$folder/movie.pks" '1 20.5 30.5', '2 80.5 12.5', '3 7.5 99.5'
        $strays = Get-ChildItem $folder
        Set-Content "$folder/.vbdcmm-1.partial" '0.1', '0.2'
        $fits[0] | Export-TimeTrace "$folder/good.csv"
        $all = Import-TimeTrace $folder -WarningVariable warnings -WarningAction SilentlyContinue -ErrorAction Stop -Verbose 4>&1
        $verbose, $traces = $all.Where({ $_ -is [System.Management.Automation.VerboseRecord] }, 'Split')
        $traces | Should -HaveCount 1
        $strays.ForEach({ "$warnings $verbose" | Should -BeLike "*$($_.Name)[:,.]*" })
    }

    It 'reads a folder of every format, and says a thing once for each file' -Skip:$noShared {
        $folder = Join-Path $shared 'data/formats'
        $traces = Import-TimeTrace $folder -Recurse -WarningVariable warnings -WarningAction SilentlyContinue -ErrorAction Stop
        $traces.Count | Should -Be (Import-Csv "$folder/expected.csv" | Measure-Object traces -Sum).Sum
        $warnings.Count | Should -BeLessThan 15
    }

    It 'reads text without running the libraries for HDF5 or Excel' {
        Set-Content "$TestDrive/plain.dat" '0.1', '0.2'
        $copy = (New-Item -ItemType Directory "$TestDrive/slim").FullName
        Copy-Item -LiteralPath "$root/VbDcmm.psd1", "$root/VbDcmm.psm1", "$root/bin" -Destination $copy -Recurse
        Remove-Item "$copy/bin/PureHDF.dll", "$copy/bin/ExcelDataReader.dll"
        Invoke-NewShell "Import-Module '$copy/VbDcmm.psd1'; (Import-TimeTrace '$TestDrive/plain.dat' -FrameTime 1).FrameCount" | Should -Be 2
    }

    It 'reads the H-DNA traces' -Skip:$noShared {
        $traces = Import-TimeTrace "$shared/data/hdna" -Recurse -FrameTime 0.1
        @($traces | Where-Object Idealized).Count | Should -Be 269
        ($traces | Measure-Object FrameCount -Sum).Sum | Should -Be 356908
        $traces[0].Name | Should -BeExactly '100mM Take1/single302HMM19path'
    }
}
