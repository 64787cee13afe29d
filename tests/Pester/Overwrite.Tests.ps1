BeforeDiscovery {
    # Each writer, a file that it writes, and a command that takes -Force and piped traces.
    $writers = @(
        @{ File = 'out/a.csv'; Command = 'Export-TimeTrace out/a.csv' }
        @{ File = 'out/a.json'; Command = 'Export-TimeTrace out/a.json' }
        @{ File = 'out/a.json.zip'; Command = 'Export-TimeTrace out/a.json.zip' }
        @{ File = 'out/a.dwt'; Command = 'Export-TimeTrace out/a.dwt' }
        @{ File = 'out/m-2.dat'; Command = 'Export-TimeTrace out -Format Hammy' }
        @{ File = 'out/a_m-2.dat'; Command = 'Export-TimeTrace out/a.dat' }
        @{ File = 'out/a.csv'; Command = 'Export-VbDcmmResult out/a.csv' }
        @{ File = 'out/a.csv'; Command = 'Export-VbDcmmReport out/a.csv' }
        @{ File = 'out/a.csv'; Command = 'Export-VbDcmmFigure out/a.svg -DataPath out/a.csv' }
        @{ File = 'out/a.pdf'; Command = 'Export-VbDcmmFigure out/a.pdf' }
        @{ File = 'out/traces.csv'; Command = 'Invoke-VbDcmm -OutputPath out' }
    )
}
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    $traces = New-SyntheticTrace -Preset Homogeneous -Count 2 -FrameCount 600 -Seed 1 -Name m
    function Get-State { Get-ChildItem -Recurse -Force -File | Get-FileHash | ForEach-Object { "$($_.Path) $($_.Hash)" } }
    function Write-Raw([string] $Path) { $null = New-Item $Path -Force -Value ($traces[0].Signal -join "`n") }
}

Describe 'Writers' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    Context '<command>' -ForEach $writers {
        BeforeAll { $write = [scriptblock]::Create("& `$args[0] | $command -Force") }

        It 'replaces its own file, but not while that is locked' {
            $null = & $write { $traces }
            $before = Get-State
            foreach ($share in 'None', 'Read') {
                $held = [IO.File]::Open("$PWD/$file", 'Open', 'ReadWrite', $share)
                try { { & $write { $traces[1], $traces[0] } } | Should -Throw -ErrorId 'FileLocked,*' } finally { $held.Dispose() }
            }
            Get-State | Should -Be $before
            $null = & $write { New-SyntheticTrace -Preset Homogeneous -Count 2 -FrameCount 500 -Seed 2 -Name m }
            (Get-State).Where({ $_ -in $before }) -like "*$(Split-Path -Leaf $file) *" | Should -BeNullOrEmpty
        }

        It 'spares raw data, whether it read them or not' {
            Write-Raw $file
            $before = Get-State
            { & $write { $traces } } | Should -Throw -ErrorId 'FileExists,*'
            { & $write { $traces; Import-TimeTrace $file -FrameTime 1 } } | Should -Throw
            Get-State | Should -Be $before
        }

        It 'refuses a second writer, and the first finishes' {
            $null = & $write {
                $traces
                { & $write { $traces } } | Should -Throw -ErrorId 'OutputInUse,*'
            }
            $file | Should -Exist
            Get-ChildItem out -Force -Filter .* | Where-Object Name -NE .vbdcmm-exports | Should -BeNullOrEmpty
        }
    }

    It 'spare an export of ours that is <way>' -ForEach @(
        @{ Way = 'imported'; Source = { Import-TimeTrace data/a.csv } }
        @{ Way = 'behind fits'; Source = { (Import-TimeTrace data | Measure-VbDcmmEvidence) } }
        @{ Way = 'behind saved fits'; Source = { Import-TimeTrace data | Export-VbDcmmResult "$TestDrive/s.vbdcmm"; (Import-VbDcmmResult "$TestDrive/s.vbdcmm") } }
    ) {
        $traces | Export-TimeTrace data/a.csv
        $before = Get-State
        { & $source | Export-TimeTrace data/a.csv -Force } | Should -Throw -ErrorId 'FileIsInput,*'
        Get-State | Should -Be $before
    }

    It 'spare a file that the pipeline read, though none of its traces reach them' {
        $traces | Export-TimeTrace data/a.csv
        { Import-TimeTrace data | ForEach-Object { $traces[0] } | Export-TimeTrace data/a.csv -Force } | Should -Throw -ErrorId 'FileIsInput,*'
        $traces[0] | Export-TimeTrace data/a.csv -Force
        (Import-TimeTrace data).Count | Should -Be 1
    }

    It 'spare an input that is reached through links' -Skip:$IsWindows {
        $traces | Export-TimeTrace data/a.csv
        $null = New-Item -ItemType SymbolicLink folder -Target data
        $null = New-Item -ItemType SymbolicLink file.csv -Target folder/a.csv
        { (Import-TimeTrace file.csv)[0] | Export-TimeTrace data/a.csv -Force } | Should -Throw -ErrorId 'FileIsInput,*'
        { (Import-TimeTrace data)[0] | Export-TimeTrace folder/a.csv -Force } | Should -Throw -ErrorId 'FileIsInput,*'
    }

    It 'replace no HaMMy file if a later trace came from one of them' {
        $traces | Export-TimeTrace data -Format Hammy
        $before = Get-State
        $late = (Import-TimeTrace data/m-1.dat).Signal | ConvertTo-TimeTrace -Name m-2
        { $late, (Import-TimeTrace data/m-2.dat) | Export-TimeTrace data -Format Hammy -Force } | Should -Throw -ErrorId 'FileIsInput,*'
        Get-State | Should -Be $before
    }

    It 'save results onto the file that they were loaded from' {
        $traces | Export-VbDcmmResult a.vbdcmm
        { Import-VbDcmmResult a.vbdcmm | Export-VbDcmmResult a.vbdcmm } | Should -Throw -ErrorId 'FileExists,*'
        Import-VbDcmmResult a.vbdcmm | Measure-VbDcmmEvidence | Export-VbDcmmResult a.vbdcmm -Force
        (Import-VbDcmmResult a.vbdcmm).StateCount | Should -Be 1, 1
        Import-VbDcmmResult a.vbdcmm | Select-Object -Last 1 | Export-VbDcmmResult a.vbdcmm -Force
        (Import-VbDcmmResult a.vbdcmm).Name | Should -Be m-2
    }

    It 'run again on the results in their own folder, and keep its list of errors' {
        $null = $traces + (1, 2 | ConvertTo-TimeTrace) | Invoke-VbDcmm -OutputPath out -ErrorAction SilentlyContinue
        (Import-VbDcmmResult out | Invoke-VbDcmm -OutputPath out -Force -ErrorAction SilentlyContinue).TraceCount | Should -Be 2
        (Import-Csv out/errors.csv).ErrorId | Should -Be TraceTooShort
    }

    It 'spare the results that they loaded from an error, and from a table' {
        $traces + (1, 2 | ConvertTo-TimeTrace) | Export-VbDcmmResult a.vbdcmm
        $before = Get-State
        { Import-VbDcmmResult a.vbdcmm | Measure-VbDcmmEvidence -ErrorAction Ignore | Export-VbDcmmResult a.vbdcmm -Force } |
            Should -Throw -ErrorId 'FileIsInput,*'
        { Import-VbDcmmResult a.vbdcmm | Export-TimeTrace a.vbdcmm -Format Csv -Force } | Should -Throw -ErrorId 'FileIsInput,*'
        Get-State | Should -Be $before
    }

    It 'spare another program''s HaMMy file, though it is spelled like ours' {
        $null = New-Item out/m-2.dat -Force -Value (-join (0..99).ForEach({ "$_`t$(300 + $_ * 7 % 31)`t$(500 + $_ * 11 % 37)`n" }))
        $before = Get-State
        { $traces | Export-TimeTrace out -Format Hammy -Force } | Should -Throw -ErrorId 'FileExists,*'
        { $traces[0] | Export-TimeTrace out/m-2.dat -Force } | Should -Throw -ErrorId 'FileExists,*'
        Get-State | Should -Be $before
    }

    It 'replace HaMMy files that are on no list of exports only by the same numbers' {
        $traces | Export-TimeTrace out -Format Hammy
        $listed = Get-State
        Remove-Item out/.vbdcmm-exports -Force
        { $traces | Edit-TimeTrace -Start 5 | Export-TimeTrace out -Format Hammy -Force } | Should -Throw -ErrorId 'FileExists,*'
        $traces | Export-TimeTrace out -Format Hammy -Force
        Get-State | Should -Be $listed
        $traces | Edit-TimeTrace -Start 5 | Export-TimeTrace out -Format Hammy -Force
        (Import-TimeTrace out).FrameCount | Should -Be 595, 595
    }

    It 'never advise -Force for a user''s <_> in the output folder' -ForEach 'traces.csv', 'errors.csv', 'report.html', 'result.vbdcmm' {
        $null = $traces | Invoke-VbDcmm -OutputPath data
        Write-Raw data/$_
        $before = Get-State
        foreach ($options in @{}, @{ Force = $true }, @{ Resume = $true }) {
            $fault = { Invoke-VbDcmm data -OutputPath data @options } | Should -Throw -PassThru
            $fault.Exception.Subject | Should -BeLike "*$_"
            $fault.Exception.Message | Should -Not -Match '-Force'
        }
        Get-State | Should -Be $before
    }

    It 'run again beside the data, and say what they pass over' {
        Write-Raw data/raw.dat
        $null = Invoke-VbDcmm data -OutputPath data
        (Get-ChildItem data | Invoke-VbDcmm -OutputPath data -Force -WarningVariable said).TraceCount | Should -Be 1
        $said -match 'Passed over.*traces\.csv' | Should -Not -BeNullOrEmpty
        (Import-TimeTrace data | Invoke-VbDcmm -OutputPath data -Force).TraceCount | Should -Be 1
    }

    It 'know the tables of version 0.1.0' {
        $null = New-Item -ItemType Directory out
        foreach ($line in Get-Content $PSScriptRoot/tables-0.1.0.txt) {
            $name, $header = $line -split ' '
            Set-Content out/$name $header -Encoding utf8BOM
        }
        ($traces | Invoke-VbDcmm -OutputPath out -Force).TraceCount | Should -Be 2
    }

    It 'leave all old if a file is locked during the run, and lose no fit' {
        $null = $traces[0] | Invoke-VbDcmm -OutputPath out
        $before, $held = (Get-OutputHash out), [Collections.Generic.List[object]]::new()
        { & { $traces; $held.Add([IO.File]::Open("$PWD/out/paths.csv", 'Open', 'Read', 'Read')) } | Invoke-VbDcmm -OutputPath out -Force } |
            Should -Throw -ErrorId 'FileLocked,*'
        $held[0].Dispose()
        Get-OutputHash out | Should -Be $before
        ($traces | Invoke-VbDcmm -OutputPath out -Resume).ResumedCount | Should -Be 2
    }

    It 'leave no old report beside a shard' {
        $null = $traces | Invoke-VbDcmm -OutputPath out
        $null = $traces | Invoke-VbDcmm -OutputPath out -Force -Shard 1 -ShardCount 2
        'out/report.html' | Should -Not -Exist
    }
}
