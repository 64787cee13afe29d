BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset TwoState -Count 12 -Seed 1 | Measure-VbDcmmEvidence
    function Get-Page([Parameter(ValueFromPipeline)] $File) { Get-Content -LiteralPath $File.FullName -Raw }
}

Describe 'Export-VbDcmmReport' {
    It 'gives the same page from traces as from their fits, on any number of threads' {
        $page = $fits | Export-VbDcmmReport "$TestDrive/é [1] a/fits.html" -ThrottleLimit 1 | Get-Page
        ($fits.Filtered.Trace | Export-VbDcmmReport $TestDrive/traces.html -ThrottleLimit 2 | Get-Page) -ceq $page | Should -BeTrue
        $page.Contains('fall into 2 clusters') | Should -BeTrue
        $page.Contains("overlap, gives $(($fits | Group-KineticArrow)[0].Clustering.PaperClusterCount), as do") | Should -BeTrue
    }

    It 'shows the clusters that come with the fits' {
        $clusters = $fits | Group-KineticArrow -ClusterCount 4 -WarningAction Ignore
        ($fits + $clusters | Export-VbDcmmReport $TestDrive/own.html -WarningAction Ignore | Get-Page).Contains('fall into 4 clusters') | Should -BeTrue
        { $clusters | Export-VbDcmmReport $TestDrive/none.html } | Should -Throw -ErrorId 'NoTraces,*'
    }

    It 'lists a trace that fails, and goes on' {
        $page = (0.5 | ConvertTo-TimeTrace -Name '<short>' -FrameTime 1), $fits[0] |
            Export-VbDcmmReport $TestDrive/fault.html -ErrorVariable faults -ErrorAction SilentlyContinue -WarningAction Ignore | Get-Page
        $faults | Should -HaveCount 1
        $page.Contains('<td>&lt;short&gt;</td>') | Should -BeTrue
    }

    It 'needs -Force to overwrite, and honours -WhatIf' {
        $fits | Export-VbDcmmReport $TestDrive/a.html -WhatIf
        "$TestDrive/a.html" | Should -Not -Exist
        Set-Content $TestDrive/a.html 'mine'
        { $fits | Export-VbDcmmReport $TestDrive/a.html } | Should -Throw -ErrorId 'FileExists,*'
    }

    It 'keeps H-DNA under 10 MB with every frame' -Skip:$noShared {
        $file = Import-TimeTrace (Join-Path $shared 'data/hdna') -Recurse -FrameTime 0.1 | Export-VbDcmmReport $TestDrive/hdna.html -WarningAction Ignore
        $file.Length | Should -BeLessThan 10e6
        [regex]::Count(($file | Get-Page), '"stride":1,') | Should -Be 269
    }
}

Describe 'An ensemble' {
    BeforeAll { $ensemble = New-SyntheticTrace -Preset TwoState -Count 6 -FrameCount 3000 -Seed 1 | Measure-VbDcmmEnsemble -MaxStateCount 2 }

    It 'gives a report with its verdict, rates, models and landscape' {
        $page = $ensemble | Export-VbDcmmReport $TestDrive/ensemble.html -WarningAction Ignore | Get-Page
        $sentences = [System.Net.WebUtility]::HtmlEncode($ensemble.Summary) -split '(?<=\.) ' -notlike 'Overall rates*'
        foreach ($text in $sentences + 'Rates to quote', 'Overall, level 1', 'Models tried', 'Basin 2', 'raw signal of 6 traces') {
            $page.Contains($text) | Should -BeTrue -Because $text
        }
    }

    It 'does not have its fits described as made one by one' {
        ($ensemble.Fits | Export-VbDcmmReport $TestDrive/members.html -WarningAction Ignore | Get-Page).Contains('fitted to each trace') | Should -BeFalse
    }

    It 'draws its own rates by default, and every other kind' {
        $null = $ensemble | Export-VbDcmmFigure $TestDrive/rates.svg -DataPath $TestDrive/rates.csv
        [double[]](Import-Csv $TestDrive/rates.csv | Where-Object Series -NotLike *interval).X | Should -Be ($ensemble | Get-KineticRate).Rate
        $ofOtherInput = 'Overlap', 'Alternation', 'Stoichiometry', 'EfficiencyHistogram', 'Scheme', 'RateDependence', 'Comparison'
        foreach ($kind in [Enum]::GetNames([VbDcmm.Figures.FigureKind]).Where({ $_ -notin $ofOtherInput })) {
            $ensemble | Export-VbDcmmFigure $TestDrive/$kind.pdf -Kind $kind -ErrorAction Stop -WarningAction Ignore | Should -Exist
        }
    }
}
