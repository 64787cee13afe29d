BeforeAll {
    . $PSScriptRoot/Setup.ps1
    Push-Location -LiteralPath $TestDrive
    $traces = New-SyntheticTrace -Preset Homogeneous -Count 4 -FrameCount 1000 -Seed 1
    $traces[0, 1] | Export-TimeTrace 'a [1]' -Format Hammy
    $traces[2, 3] | Export-TimeTrace b -Format Hammy

    # The task alone, as build.ps1 would first rebuild the module under test.
    function Invoke-Run([string] $Arguments) {
        (Invoke-NewShell "Set-Location '$TestDrive'; . '$root/build/Common.ps1'; & '$root/build/tasks/Run.ps1' $Arguments" 2>&1) -join "`n"
    }
}
AfterAll { Pop-Location }

Describe 'The Run task' {
    BeforeEach { $PSNativeCommandUseErrorActionPreference = $false }

    It 'takes relative folders joined by a comma, and prints rates though there are no clusters' {
        Invoke-Run "-Path 'a [1],b' -FrameTime 0.1 -LevelCount '2..3' -Route TwoStage -OutputPath out" | Should -Match '(?m)^ *1 +2 +[\d.]+ +1/s +4'
        (Import-Csv out/traces.csv).Count | Should -Be 4
    }

    It 'prints the verdict and the rates to quote' {
        Invoke-Run '-Path b -FrameTime 0.1 -OutputPath both' | Should -Match '(?s)NoDisorder.*Overall rates: .*report\.html'
    }

    It 'prints the rates of each cluster' {
        New-SyntheticTrace -Preset TwoState -Count 30 -Seed 1 | Export-TimeTrace switching -Format Hammy
        Invoke-Run '-Path switching -FrameTime 0.1 -Route TwoStage -OutputPath clustered' | Should -Match '(?m)^1 +2 +\d+( +1>2:0\.\d*[1-9]\d* 2>1:0\.\d*[1-9]\d*){2} +1/s'
    }

    It 'fails on a wrong path, without quoting the script' {
        $text = Invoke-Run '-Path absent -OutputPath none'
        $LASTEXITCODE | Should -Be 1
        $text | Should -Match 'absent'
        $text | Should -Not -Match 'Run\.ps1'
    }
}
