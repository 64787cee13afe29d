BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Count 4 -FrameCount 2000 -Seed 1 | Measure-VbDcmmEvidence
}

Describe 'Saved results' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    It 'reload H-DNA to identical rates, paths and clusters' -Skip:$noShared {
        $WarningPreference = 'SilentlyContinue'
        $made = Import-TimeTrace "$shared/data/hdna" -Recurse -FrameTime 0.1 | Measure-VbDcmmEvidence
        $made | Export-VbDcmmResult 'ü [1].vbdcmm'
        $loaded = Get-ChildItem | Import-VbDcmmResult
        foreach ($view in { $input }, { $input | Get-KineticRate }, { $input | Group-KineticArrow }) {
            ($loaded | & $view | ConvertTo-Csv) -join "`n" | Should -BeExactly (($made | & $view | ConvertTo-Csv) -join "`n")
        }
        $paths = { ($_.StatePath -join '') + ($_.Filtered.LevelPath -join '') }
        $loaded.ForEach($paths) | Should -Be $made.ForEach($paths)
    }

    It 'reload a joint fit with the level path of each model' {
        $made = New-SyntheticTrace -FrameCount 2000 -Noise 0.5 -Seed 1 | Measure-VbDcmmEvidence -Joint -MaxStateCount 3
        $made | Export-VbDcmmResult a.vbdcmm
        $view = { $_ | ConvertTo-Csv; ($_ | Get-KineticRate | ConvertTo-Csv); ($_ | Get-TraceFrame | ConvertTo-Csv) }
        (Import-VbDcmmResult a.vbdcmm).Models.ForEach($view) -join "`n" | Should -BeExactly ($made.Models.ForEach($view) -join "`n")
    }

    It 'overwrite only with -Force, never with nothing, and not under -WhatIf' {
        $fits | Export-VbDcmmResult a.vbdcmm -WhatIf
        Get-ChildItem -Force | Should -BeNullOrEmpty
        $fits | Export-VbDcmmResult a.vbdcmm
        { $fits[0] | Export-VbDcmmResult a.vbdcmm } | Should -Throw -ErrorId 'FileExists,*'
        @() | Export-VbDcmmResult a.vbdcmm -Force -WarningAction Ignore
        (Import-VbDcmmResult a.vbdcmm).Name | Should -Be $fits.Name
        $fits[3] | Export-VbDcmmResult a.vbdcmm -Force
        (Import-VbDcmmResult a.vbdcmm).Name | Should -Be $fits[3].Name
    }

    It 'leave the old file whole when a write fails or is killed' {
        $fits | Export-VbDcmmResult a.vbdcmm
        $before = (Get-FileHash a.vbdcmm).Hash
        { & { $fits[0]; throw 'stop' } | Export-VbDcmmResult a.vbdcmm -Force } | Should -Throw 'stop'
        (Get-ChildItem -Force).Name | Should -Be a.vbdcmm
        Invoke-UntilKilled 'New-SyntheticTrace -Count 10000000 | Export-VbDcmmResult a.vbdcmm -Force' { (Get-ChildItem -Force *.partial).Length -gt 1MB }
        (Get-FileHash a.vbdcmm).Hash | Should -Be $before
    }

    It 'give the whole records of a damaged file, name it, and go on to the next' {
        $fits | Export-VbDcmmResult b.vbdcmm
        $bytes = [IO.File]::ReadAllBytes("$PWD/b.vbdcmm")
        [IO.File]::WriteAllBytes("$PWD/a.vbdcmm", $bytes[0..($bytes.Length * 0.6)])
        'text' | Set-Content c.vbdcmm
        (Import-VbDcmmResult *.vbdcmm -ErrorVariable faults -ErrorAction SilentlyContinue).Name | Should -Be ($fits[0, 1].Name + $fits.Name)
        $faults.Exception.ErrorId | Should -Be 'DamagedFile', 'NotAResultFile'
    }

    It 'refuse what cannot be saved, and save the rest' {
        $fits[0], ($fits[0] | Get-KineticRate)[0], $fits[1] | Export-VbDcmmResult a.vbdcmm -ErrorVariable faults -ErrorAction SilentlyContinue
        $faults.Exception.ErrorId | Should -Be 'WrongInput'
        (Import-VbDcmmResult a.vbdcmm).Count | Should -Be 2
    }
}
