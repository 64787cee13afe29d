BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    Push-Location -LiteralPath $TestDrive
    $traces = New-SyntheticTrace -Preset TwoState -Count 6 -FrameCount 2000 -Seed 1
    $null = $traces | Invoke-VbDcmm -OutputPath out -MaxStateCount 2 -LevelCount 2 -ClusterCount 2
    $page = Get-Content out/report.html -Raw
    $model = Import-VbDcmmResult out/model.vbdcmm

    function Get-Text([string] $Html) { [System.Net.WebUtility]::HtmlDecode(($Html -replace '(?s)<figure.*?</figure>' -replace '<[^>]+>', ' ')) }

    # The numbers of the text, in order, must be these values to the digits shown.
    function Assert-Numbers([string] $Text, [double[]] $Values) {
        $shown = [regex]::Matches($Text, '\d[\d,]*(\.\d+)?').Value -replace ','
        $shown.Count | Should -Be $Values.Count -Because $Text
        foreach ($i in 0..($shown.Count - 1)) {
            $unit = $shown[$i] -match '\.(\d+)' ? [Math]::Pow(10, - $Matches[1].Length) : [Math]::Pow(10, ($shown[$i] -replace '^\d\d?(\d*[1-9])?').Length)
            [Math]::Abs($shown[$i] - $Values[$i]) | Should -BeLessOrEqual (0.5001 * $unit) -Because $Text
        }
    }
}
AfterAll { Pop-Location }

Describe 'The report' {
    It 'has only numbers on its first screen that the tables and the result file have too' {
        $rates, $states = (Import-Csv out/model.csv), (Import-Csv out/states.csv)
        [double[]]$rates.Rate | Should -Be (@($model | Get-KineticRate -Overall) + @($model | Get-KineticRate)).Rate
        [double[]]$states.Occupancy | Should -Be @($model.Occupancy)
        [double[]]$states.Lifetime | Should -Be ($model | Get-EnergyLandscape).Basins.Lifetime
        $expected = @(
            $model.StateCount, @($model.Fits.SwitchCount -gt 0).Count, (Import-Csv out/traces.csv).Count
            1, 95 # "Rate (1/s)" and "95% interval"
            $rates.Where({ $_.Kind -eq 'Overall' }).ForEach({ $_.From, $_.To, $_.Rate, $_.Lower, $_.Upper, $_.EventCount })
            foreach ($state in $states) {
                $state.State, (100 * $state.Occupancy), $state.Lifetime
                $rates.Where({ $_.State -eq $state.State }).ForEach({ $_.From, $_.To, $_.Rate, $_.Lower, $_.Upper })
            }
            (Import-Csv out/checks.csv).Count
        )
        Assert-Numbers (Get-Text ([regex]::Match($page, '(?s)<section id="answer">.*?</section>').Value)) $expected
    }

    It 'keeps the single traces out of the answer, and gives each check''s misfit beside what is tolerated' {
        $page | Should -Match '(?s)id="answer".*<svg.*id="evidence".*id="paper".*traces \(\d+%\) show dynamic disorder'
        $page.Substring(0, $page.IndexOf('id="paper"')) | Should -Not -Match 'show dynamic disorder'
        $check = $model.Checks[0]
        $cells = [regex]::Match($page, "<tr><td>$($check.Check)</td>(?:<td>[^<]*</td>){3}((?:<td>[^<]*</td>){2})").Groups[1].Value
        Assert-Numbers (Get-Text $cells) ([Math]::Abs($check.Measured - $check.Expected), $check.Tolerance)
    }

    It 'gives every figure a command that runs in its folder' {
        $commands = [regex]::Matches($page, '</a> <code>(.*?)</code></p></figure>').ForEach({ Get-Text $_.Groups[1].Value })
        $commands.Count | Should -Be ([regex]::Count($page, '<figure'))
        $commands -match 'Kind Rates$' | Should -BeLike 'Import-VbDcmmResult model.vbdcmm*'
        Push-Location out
        try { $commands.ForEach({ Invoke-Expression "$($_.Replace('.pdf', '.svg')) -ErrorAction Stop" | Should -Exist }) } finally { Pop-Location }
    }
}

Describe 'The tables' {
    It 'have no list in any cell' {
        $cells = (Get-ChildItem out/*.csv | Import-Csv).ForEach({ $_.PSObject.Properties.Value })
        $cells -match '^[-\d.E>]+;? [-\d.E>; ]+$' | Should -BeNullOrEmpty
        $fits = Import-VbDcmmResult out
        [double[]](Import-Csv out/trace-levels.csv).Mean | Should -Be $fits.Filtered.Levels
        [double[]](Import-Csv out/trace-states.csv).Occupancy | Should -Be $fits.Occupancy
    }

    It 'are not read as traces' {
        $null = New-Item -ItemType Directory beside
        Copy-Item out/*.csv, out/rerun.ps1 beside
        $traces[0].Signal | Set-Content beside/good.dat
        (Import-TimeTrace beside -FrameTime 0.1 -ErrorAction Stop).Name | Should -Be good
    }
}

Describe 'rerun.ps1' {
    It 'gives the same model from files with awkward names, from another folder' {
        $odd = "it's `u{2018}a`u{2019} `$(exit) ``n [1] é;"
        $null = [IO.Directory]::CreateDirectory("$TestDrive/$odd")
        0..1 | ForEach-Object { [IO.File]::WriteAllLines("$TestDrive/$odd/$_ $odd.dat", [string[]]$traces[$_].Signal[0..599]) }
        $given = @{ FrameTime = 0.1 / 3; Condition = "$odd`n#>"; Variable = @{ c = -1e-5 }; LevelCount = 1, 2; MaxStateCount = 1; Transpose = $false; Start = 7 }
        $null = Invoke-VbDcmm -LiteralPath $odd -OutputPath "first $odd" @given
        $null = Get-ChildItem -LiteralPath $odd | Invoke-VbDcmm -OutputPath listed @given
        Push-Location -LiteralPath (New-Item -ItemType Directory elsewhere)
        try { $null = (& "$TestDrive/first $odd/rerun.ps1" -OutputPath $odd), (& ../listed/rerun.ps1 -OutputPath listed) } finally { Pop-Location }
        (Import-Csv -LiteralPath "elsewhere/$odd/model.csv").Condition | Should -Be (@($given.Condition) * 4)
        Get-OutputHash "elsewhere/$odd" | Should -Be (Get-OutputHash "first $odd")
        Get-OutputHash elsewhere/listed | Should -Be (Get-OutputHash listed)
    }

    It 'gives the same model from piped <name>' -ForEach @(
        @{ name = 'traces, and crops them only once'; given = @{ Start = 50; FrameTime = 0.2 }; source = { New-ThreeLevelTrace -Count 2 } }
        @{ name = 'traces on the ensemble alone'; given = @{ Route = 'Ensemble' }; source = { New-ThreeLevelTrace -Count 2 } }
        @{ name = 'fits'; given = @{}; source = { New-ThreeLevelTrace -Count 2 | Invoke-HmmFilter -LevelCount 3 | Measure-VbDcmmEvidence -MaxStateCount 1 } }
        @{ name = 'photons'; given = @{ LevelCount = 2 }; source = { New-SyntheticTrace -Level 0.2, 0.8 -Rate 150, 150 -PhotonRate 1e4 -Duration 0.3 -Seed 1 } }
    ) {
        $null = & $source | Invoke-VbDcmm -OutputPath $name -MaxStateCount 1 @given
        $null = & "./$name/rerun.ps1" -OutputPath "$name again"
        Import-Csv "$name/model.csv" | Should -Not -BeNullOrEmpty
        Get-Content "$name again/model.csv" | Should -Be (Get-Content "$name/model.csv")
    }
}
