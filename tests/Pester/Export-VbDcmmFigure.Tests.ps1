BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $fits = New-SyntheticTrace -Preset TwoState -Count 12 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 3
    function Get-FigureText([Parameter(ValueFromPipeline)] $File) { ([xml](Get-Content -LiteralPath $File.FullName -Raw)).GetElementsByTagName('text').InnerText }
}

Describe 'Export-VbDcmmFigure' {
    It 'draws the trace that a Measure-TimeTrace row stands for' {
        $trace = New-SyntheticTrace -FrameCount 200 -Seed 1
        $direct = $trace | Export-VbDcmmFigure (Join-Path $TestDrive 'direct.svg')
        $chosen = $trace | Measure-TimeTrace | Export-VbDcmmFigure (Join-Path $TestDrive 'chosen.svg')
        (Get-FileHash $chosen).Hash | Should -Be (Get-FileHash $direct).Hash
    }

    It 'draws <_> from fits' -ForEach 'Trace', 'Evidence', 'SignalHistogram', 'TransitionDensity', 'DwellTime', 'Resimulation', 'Phi20', 'StateCount', 'Reliability',
    'RateScatter', 'Rates', 'ClusterCount', 'ClusterPlane', 'KineticArrow', 'Landscape', 'Overlap', 'SignalOverTime', 'Occupancy' {
        $file = $fits | Export-VbDcmmFigure "$TestDrive/$_.pdf" -Kind $_ -ErrorAction Stop -WarningAction Ignore
        $file | Should -BeOfType System.IO.FileInfo
        $text = [System.IO.File]::ReadAllText($file.FullName, [System.Text.Encoding]::Latin1)
        $text | Should -Match '/FontFile2'
        $text | Should -Match "/Count $($_ -in 'Trace', 'Evidence' ? 12 : 1)\b"
    }

    It 'picks the kind that suits the input' {
        $clusters = $fits | Group-KineticArrow
        $cases = @(
            @{ In = $fits[0].Filtered.Trace; Has = 'Time (s)' }
            @{ In = $fits[0]; Has = 'K = 3' }
            @{ In = $fits[0] | Get-KineticRate; Has = 'Rate (1/s)' }
            @{ In = $clusters; Has = 'Cluster 2' }
            @{ In = $clusters[0].Clustering; Has = 'Pairing distance D (ln k)' }
            @{ In = $clusters | Get-EnergyLandscape; Has = 'Free energy (kT)' }
            @{ In = [pscustomobject]@{ X = 1; Y = 2; Overlap = 0.9 }, @{ X = '2'; Y = '2'; Overlap = '0.8' }; Has = 'Overlap' }
        )
        foreach ($case in $cases) { $case.In | Export-VbDcmmFigure $TestDrive/auto.svg -Force | Get-FigureText | Should -Contain $case.Has }
    }

    It 'stacks the first six of many traces in an SVG, and says so' {
        $text = $fits | Export-VbDcmmFigure $TestDrive/many.svg -WarningVariable said -WarningAction SilentlyContinue | Get-FigureText
        $text -like 'TwoState*' | Should -Be $fits[0..5].Name
        $said | Should -HaveCount 1
    }

    It 'saves every frame, and keeps names as text on a path with brackets, blanks and accents' {
        $folder = Join-Path $TestDrive 'données [1] a'
        $figure, $data = 1..5000 | ConvertTo-TimeTrace -Name '=1+1 <b>x</b>' -FrameTime 0.5 | Export-VbDcmmFigure "$folder/é [2].svg" -DataPath "$folder/é [2].csv" -SignalLabel 'F_{z} (pN)'
        $figure | Get-FigureText | Where-Object { $_ -in '=1+1 <b>x</b>', 'F_{z} (pN)' } | Should -HaveCount 2
        $rows = Import-Csv -LiteralPath $data.FullName
        $rows | Should -HaveCount 5000
        $rows[-1].Subject, $rows[-1].X, $rows[-1].Y | Should -Be "'=1+1 <b>x</b>", 2499.5, 5000
    }

    It 'takes the names of a heat map''s properties' {
        $rows = 1, 2, 4 | ForEach-Object { [pscustomobject]@{ Ratio = $_; Frames = 100; Chi = $_ / 8 } }
        $null = $rows | Export-VbDcmmFigure $TestDrive/map.svg -XProperty ratio -YProperty Frames -ValueProperty Chi -DataPath $TestDrive/map.csv
        (Import-Csv $TestDrive/map.csv).Value | Should -Be 0.125, 0.25, 0.5
        { $rows | Export-VbDcmmFigure $TestDrive/none.svg } | Should -Throw -ErrorId 'WrongInput,*'
    }

    It 'says why there is nothing to draw, and writes no file' {
        foreach ($in in $fits[0].Models[0], @()) {
            { $in | Export-VbDcmmFigure $TestDrive/none.svg -Kind KineticArrow -ErrorAction Stop -WarningAction Ignore } | Should -Throw -ErrorId 'NothingToDraw,*'
        }
        { $fits | Get-KineticArrow | Export-VbDcmmFigure $TestDrive/none.svg -Kind Trace -ErrorAction Stop } | Should -Throw -ErrorId 'WrongInput,*'
        "$TestDrive/none.svg" | Should -Not -Exist
    }

    It 'takes a size, limits, names and colours, and leaves out what it is told to' {
        $fit = ($fits | Where-Object StateCount -EQ 2)[0]
        $look = @{ Width = 85; Height = 60; YRange = -4, 4; StateName = 'Lent é', 'Быстро'; Color = 'teal'; SeriesColor = @{ signal = '#f00' }; NoNotes = $true }
        $file = $fit | Export-VbDcmmFigure $TestDrive/look.svg @look -XRange 20, 60 -YLabel 'Force (pN)' -NoTitle
        $svg = Get-Content $file -Raw
        'width="85mm" height="60mm"', '>Lent é<', '>Быстро<', '#008080', '#ff0000', '>Force (pN)<', '>−4<', '>40<' | ForEach-Object { $svg.Contains($_) | Should -BeTrue -Because $_ }
        $svg | Should -Not -Match 'chosen model|TwoState'
        $png = $fit | Export-VbDcmmFigure $TestDrive/look.png @look -Dpi 50
        [System.IO.File]::ReadAllBytes($png)[1..3] | Should -Be 80, 78, 71
    }

    It 'warns of a series or a letter that it lacks' {
        $null = $fits[0] | Export-VbDcmmFigure $TestDrive/lack.pdf -SeriesColor @{ Donor = 'green' } -XLabel '時' -WarningVariable said -WarningAction SilentlyContinue
        $said[0] | Should -BeLike '*lacks 時*'
        $said[1] | Should -BeLike '*no Donor. It has Signal, Level path*'
    }

    It 'refuses <Name> that cannot be, and leaves no file' -ForEach @(
        @{ Name = 'Color'; With = @{ Color = 'blurple' } }
        @{ Name = 'YRange'; With = @{ YRange = 1, 0 } }
        @{ Name = 'XRange'; With = @{ XRange = 0, 10; Kind = 'DwellTime' } }
        @{ Name = 'Height'; With = @{ Height = 16 } }
        @{ Name = 'AlignOn'; With = @{ AlignOn = 1, 2 } }
        @{ Name = 'Overlay'; With = @{ Overlay = $true } }
        @{ Name = 'Overlay'; With = @{ Overlay = $true; Kind = 'SignalOverTime' } }
    ) {
        foreach ($file in "$TestDrive/bad.pdf", "$TestDrive/bad.png") {
            { $fits[0] | Export-VbDcmmFigure $file @With -ErrorAction Stop } | Should -Throw "-${Name}:*" -ErrorId 'InvalidSetting,*'
        }
        Get-ChildItem $TestDrive -Force -Filter *bad* | Should -BeNullOrEmpty
    }

    It 'refuses other formats and files that exist, and honours -WhatIf' {
        { $fits[0] | Export-VbDcmmFigure $TestDrive/a.tiff } | Should -Throw -ErrorId 'UnknownFigureFormat,*'
        $fits[0] | Export-VbDcmmFigure $TestDrive/a.svg -WhatIf
        "$TestDrive/a.svg" | Should -Not -Exist
        Set-Content $TestDrive/a.csv 'mine'
        { $fits[0] | Export-VbDcmmFigure $TestDrive/a.svg -DataPath $TestDrive/a.csv } | Should -Throw -ErrorId 'FileExists,*'
        Get-ChildItem $TestDrive -Force -Filter *.partial | Should -BeNullOrEmpty
    }
}
