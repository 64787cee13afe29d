BeforeAll {
    . (Join-Path $PSScriptRoot 'Setup.ps1')
    $traces = New-SyntheticTrace -Preset TwoState -Count 3 -FrameCount 300 -Seed 1
}

Describe 'Export-TimeTrace' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))).FullName }
    AfterEach { Pop-Location }

    It 'writes <_>, with brackets, blanks and accents in its path, so that it reads back' -ForEach 'a.csv', 'a.json', 'a.json.zip', 'a.dat' {
        $files = $traces | Export-TimeTrace "M$([char]0xFC)ller [2]/$_" -PassThru
        $read = $files | Import-TimeTrace -WarningVariable warnings
        $read.Count | Should -Be 3
        $warnings | Should -BeNullOrEmpty
        $read[2].FrameTime | Should -Be $traces[2].FrameTime
        [Math]::Abs($read[2].Signal[299] - $traces[2].Signal[299]) | Should -BeLessThan 1e-12
    }

    It 'gives one HaMMy trace the very file that was named, and several a folder' {
        ($traces[0] | Export-TimeTrace one.dat -PassThru).Name | Should -Be 'one.dat'
        $traces | Export-TimeTrace many -Format HaMMy
        (Get-ChildItem many).Count | Should -Be 3
    }

    It 'keeps a level path in <_>' -ForEach 'a.dwt', 'a.csv' {
        $filtered = $traces[0] | Invoke-HmmFilter
        $filtered | Export-TimeTrace $_
        (Import-TimeTrace $_ | Invoke-HmmFilter -UseIdealized).LevelPath -join '' | Should -Be ($filtered.LevelPath -join '')
    }

    It 'keeps a name like =1+1 as text' {
        0.1, 0.2 | ConvertTo-TimeTrace -Name '=1+1' -FrameTime 0.1 | Export-TimeTrace a.csv
        (Import-Csv a.csv)[0].Name | Should -Be "'=1+1"
        (Import-TimeTrace a.csv).Name | Should -Be 'a/=1+1'
    }

    It 'writes the same <_> under de-DE' -ForEach 'a.csv', 'a.dat', 'a.dwt', 'a.json' {
        $traces[0] | Export-TimeTrace "plain/$_"
        $culture = [cultureinfo]::CurrentCulture
        try {
            [cultureinfo]::CurrentCulture = 'de-DE'
            $traces[0] | Export-TimeTrace "german/$_"
        }
        finally { [cultureinfo]::CurrentCulture = $culture }
        (Get-FileHash "german/$_").Hash | Should -Be (Get-FileHash "plain/$_").Hash
    }

    It 'leaves the old file alone without -Force, under -WhatIf, with no input, and if the pipeline fails' {
        Set-Content a.csv old
        { $traces | Export-TimeTrace a.csv } | Should -Throw -ErrorId 'FileExists*'
        $traces | Export-TimeTrace a.csv -Force -WhatIf
        @() | Export-TimeTrace a.csv -Force -WarningAction SilentlyContinue
        { & { $traces; throw 'stop' } | Export-TimeTrace a.csv -Force } | Should -Throw 'stop'
        Get-Content a.csv | Should -Be old
        (Get-ChildItem -Force).Name | Should -Be 'a.csv'
        $traces | Export-TimeTrace a.csv -Force
        (Import-Csv a.csv).Count | Should -Be 900
    }

    It 'reports what a format cannot hold, and writes the rest' {
        $timeless = $traces[0].Signal | ConvertTo-TimeTrace -Name timeless -WarningAction SilentlyContinue
        $timeless, 'word', $traces[1] | Export-TimeTrace a.dwt -ErrorVariable faults -ErrorAction SilentlyContinue
        $faults.Exception.ErrorId | Should -Be 'NoFrameTime', 'WrongInput'
        (Import-TimeTrace a.dwt).FrameCount | Should -Be 300
        { $traces | Export-TimeTrace a.xyz } | Should -Throw -ErrorId 'UnknownFormat*'
    }
}
