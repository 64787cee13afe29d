BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    $flat = New-SyntheticTrace -Level 0.5 -Count 30 -FrameCount 200 -Seed 1
}

Describe 'Warnings' {
    It 'take at most ten lines on <_>, and -Verbose has the rest' -ForEach 'Import-TimeTrace', 'Invoke-VbDcmm' {
        # Text below the data is quoted in its warning, so each file's is of another kind.
        $folder = New-Item -ItemType Directory "$TestDrive/$_"
        $signal = $flat[0].Signal -join "`n"
        'a'..'p' | ForEach-Object { Set-Content "$folder/$_.txt" "$signal`nnote $_$_" }
        $arguments = $_ -eq 'Invoke-VbDcmm' ? @{ OutputPath = "$TestDrive/out" } : @{}
        $verbose = & $_ $folder @arguments -WarningVariable said -WarningAction SilentlyContinue -Verbose 4>&1
        $said.Count | Should -BeIn (7..10)
        $said[-1] | Should -Match '^\d+ more warnings of \d+ kinds'
        (@($said) + $verbose) -match 'note \w\w' | Should -HaveCount 16
    }

    It 'put a doubt about the levels before what follows from it' {
        $null = $flat | Invoke-VbDcmm -Route TwoStage -OutputPath $TestDrive/flat -WarningVariable said
        "$said" | Should -Match '30 like this.*One level explains.*30 like this.*stays on one level'
    }

    It 'are not lost when Select-Object ends the pipeline' {
        $null = $flat | Invoke-HmmFilter -WarningVariable said | Select-Object -First 1
        "$said" | Should -Match 'One level explains'
    }

    It 'stop a run before it writes, if asked to' {
        { $flat | Invoke-VbDcmm -Route TwoStage -OutputPath $TestDrive/stopped -WarningAction Stop 3>$null } | Should -Throw
        "$TestDrive/stopped/traces.csv" | Should -Not -Exist
    }
}

Describe 'A copy of a file' {
    It 'is named by Invoke-VbDcmm, as on import' {
        New-SyntheticTrace -Preset Homogeneous -FrameCount 500 -Seed 1 | Export-TimeTrace $TestDrive/twice/a.dat
        Copy-Item $TestDrive/twice/a.dat $TestDrive/twice/b.dat
        $null = Invoke-VbDcmm $TestDrive/twice -OutputPath $TestDrive/counted -WarningVariable said -WarningAction SilentlyContinue
        $said -match 'counted twice' | Should -HaveCount 1
    }
}
