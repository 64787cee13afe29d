BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    Push-Location -LiteralPath $TestDrive
    $quick = @{ MaxStateCount = 2 }
    $three = New-ThreeLevelTrace
    $summary = $three | Invoke-VbDcmm -OutputPath both @quick
    $whole = Get-OutputHash both
}
AfterAll { Pop-Location }

Describe 'The default route' {
    It 'chooses the levels, and writes the two stages'' tables with that count' {
        $summary.LevelCount, $summary.Verdict, $summary.RoutesAgree, $summary.TraceCount | Should -Be 3, 'NoDisorder', $true, 6
        $summary.ReportPath | Should -Be (Join-Path $TestDrive both report.html)
        $alone = $three | Invoke-VbDcmm -OutputPath two -Route TwoStage -LevelCount 3 @quick
        $alone.Verdict, $alone.Adequate, $alone.RoutesAgree, $alone.LevelCount | Should -Be $null, $null, $null, 3
        (Get-OutputHash two) -notmatch '^(model|states|checks|report)' | Should -Be ($whole -notmatch '^(model|states|checks|report)')
        Import-Csv two/model.csv | Should -BeNullOrEmpty
    }

    It 'quotes the ensemble''s rates, and keeps it apart from the single fits' {
        $rates = ($three | Measure-VbDcmmEnsemble -LevelCount 1..8 @quick | Get-KineticRate).Rate
        [double[]](Import-Csv both/model.csv | Where-Object Kind -NE Overall).Rate | Should -Be $rates
        $summary.Rates.Rate | Should -Be $rates
        $summary.OverallRates.Rate | Should -Be ([double[]](Import-Csv both/model.csv | Where-Object Kind -EQ Overall).Rate)
        (Import-VbDcmmResult both/model.vbdcmm | Get-KineticRate).Rate | Should -Be $rates
        (Import-VbDcmmResult both).Name | Should -Be $three.Name
    }

    It 'tells the verdict, the rates and then the paper''s analysis, at the prompt and in the report' {
        $text = $summary | Out-String -Width 79
        $text | Should -Match '(?s)No disorder.*Overall rates.*passes\s+all\s+\d+\s+checks.*as in the paper.*analyses\s+agree'
        $text | Should -Match 'report\.html'
        $page = Get-Content both/report.html -Raw
        $page | Should -Match '(?s)No disorder.*Rates to quote.*passes all \d+ checks.*The evidence.*as in the paper.*analyses agree'
        $page | Should -Match '<td>LevelCount</td><td>1, 2, 3, 4, 5, 6, 7, 8 \(chose 3\)'
    }

    It 'lists the checks, and does not offer the rates of a model that misses a level' {
        $summary.Adequate | Should -BeTrue
        (Import-Csv both/checks.csv).Check | Should -Be (Import-VbDcmmResult both/model.vbdcmm).Checks.Check
        $wrong = $three | Invoke-VbDcmm -OutputPath wrong -LevelCount 2 @quick
        $wrong.Verdict, $wrong.Adequate, $wrong.LevelCount | Should -Be 'Undecided', $false, 2
        (Import-Csv wrong/traces.csv).LevelCount | Should -Not -Contain 3
        (Import-Csv wrong/checks.csv).Passed | Should -Contain 'False'
        $wrong.Describe() | Should -Match 'fails \d+ of'
        Get-Content wrong/report.html -Raw | Should -Not -Match 'Rates to quote'
        Get-Content wrong/report.html -Raw | Should -Match '(?s)What is in doubt.*Histogram \(off by [\d.]+, where 0.1 is tolerated'
    }

    It 'chooses for each condition' {
        $mixed = @(New-ThreeLevelTrace -Condition b) + @(New-SyntheticTrace -Preset Homogeneous -Count 3 -FrameCount 500 -Seed 1 -Condition a)
        ($mixed | Invoke-VbDcmm -OutputPath mixed @quick).Verdict | Should -Be 'b: NoDisorder; a: NoDisorder'
        (Import-Csv mixed/traces.csv).LevelCount | Should -Be 3, 3, 3, 3, 3, 3, 2, 2, 2
    }

    It 'gives the instrument''s settings to both routes' {
        $null = $three[0] | Invoke-VbDcmm -OutputPath set -LevelCount 3 -MaxStateCount 1 -NoiseModel Correlated -Baseline Drifting -Hum 0
        $fits = (Import-VbDcmmResult set).Filtered, (Import-VbDcmmResult set/model.vbdcmm)
        $fits.ForEach({ "$($_.NoiseModel) $($_.Baseline)" }) | Should -Be 'Correlated Drifting', 'Correlated Drifting'
    }

    It 'keeps the warnings of single fits from the prompt and the answer, where a model gives it' {
        $null = $three | Invoke-VbDcmm -OutputPath alone -Route TwoStage -MaxStateCount 1 -WarningVariable alone
        $null = $three | Invoke-VbDcmm -OutputPath beside -LevelCount 2 -MaxStateCount 1 -WarningVariable beside
        $shown = 'alone', 'beside' | ForEach-Object { (Get-Content $_/report.html -Raw) -replace '(?s)<script.*' }
        "$alone", $shown[0], "$((Import-Csv beside/traces.csv).Warnings)" | Should -Match 'wanders'
        "$beside", $shown[1] | Should -Not -Match 'wanders'
    }

    It 'uses piped fits as they are, and says that their levels differ' {
        $piped = $three | Measure-VbDcmmEvidence @quick | Invoke-VbDcmm -OutputPath piped @quick
        $piped.LevelCount, $piped.RoutesAgree | Should -Be 3, $false
        (Import-Csv piped/traces.csv).LevelCount | Should -Not -Contain 3
    }

    It 'keeps the two stages where no ensemble can be fitted' {
        $many = $three[0] | Invoke-VbDcmm -OutputPath many -LevelCount 9 -MaxStateCount 1 -WarningVariable said
        $many.TraceCount, $many.ErrorCount, $many.Verdict | Should -Be 1, 0, $null
        "$said", (Get-Content many/report.html -Raw) | Should -Match 'no verdict'
    }

    It 'merges shards into the files of a single run' {
        1..2 | ForEach-Object { $null = $three | Invoke-VbDcmm -OutputPath shards/$_ -Shard $_ -ShardCount 2 @quick }
        $null = Import-VbDcmmResult shards | Invoke-VbDcmm -OutputPath merged @quick
        Get-OutputHash merged | Should -Be $whole
    }

    It 'resumes a finished run, and a stopped one' {
        Copy-Item both again -Recurse
        ($three | Invoke-VbDcmm -OutputPath again -Resume @quick).ResumedCount | Should -Be 6
        Get-OutputHash again | Should -Be $whole
        { & { $three[0..3]; throw 'stop' } | Invoke-VbDcmm -OutputPath stopped -ThrottleLimit 1 @quick } | Should -Throw 'stop'
        $null = $three | Invoke-VbDcmm -OutputPath stopped -Resume @quick
        Get-OutputHash stopped | Should -Be $whole
        Get-ChildItem stopped -Force -Filter .* | Should -BeNullOrEmpty
    }

    It 'does not take fits of three levels for a run of two, and leaves no old model' {
        Copy-Item both fewer -Recurse
        ($three | Invoke-VbDcmm -OutputPath fewer -Resume -Route TwoStage @quick).ResumedCount | Should -Be 0
        'fewer/model.vbdcmm' | Should -Not -Exist
    }

    It 'spares a model.vbdcmm that the user saved' {
        $null = $three[0] | Export-VbDcmmResult mine/model.vbdcmm
        { $three | Invoke-VbDcmm -OutputPath mine -Force } | Should -Throw -ErrorId 'FileExists,*'
    }

    It 'refuses <_>' -ForEach '-Route TwoStage -Switching None', '-Label a', '-Route Ensemble -LevelCount 9', '-Gamma 0' {
        { Invoke-Expression "`$three | Invoke-VbDcmm $_" } | Should -Throw -ErrorId 'InvalidSetting,*'
    }
}

Describe 'Raw traces' {
    BeforeAll {
        New-RawFile (New-Item -ItemType Directory raw)
        'Name,Keep,Start,End,Label', 'm1,True,20,399,a', 'm2,False,,,', 'm3,True,,,a', 'm4,True,,,b', 'm5,True,900,950,a' | Set-Content keep.csv
        $common = @{ Route = 'TwoStage'; LevelCount = 3; MaxStateCount = 2; ErrorAction = 'SilentlyContinue' }
    }

    It 'are cleaned as by Edit-TimeTrace <_>' -ForEach '-Clean', '-TrimBleach -Background 100,60 -Gamma 1.2 -Start 5 -End 550' {
        $null = Invoke-Expression "Invoke-VbDcmm raw own -FrameTime 0.1 -Force @common $_"
        $null = Invoke-Expression "Import-TimeTrace raw -FrameTime 0.1 | Edit-TimeTrace $_ | Invoke-VbDcmm -OutputPath staged -Force @common"
        Get-OutputHash own | Should -Be (Get-OutputHash staged)
        (Import-Csv own/traces.csv).FrameCount | Should -BeIn (490..500)
    }

    It 'are selected after that, alike in shards' {
        $chosen = @{ FrameTime = 0.1; Clean = $true; SelectionPath = 'keep.csv'; Label = 'a' }
        $null = Invoke-VbDcmm raw kept @chosen @common -WarningVariable said
        (Import-Csv kept/traces.csv).Name | Should -Be m1, m3
        (Import-Csv kept/traces.csv)[0].FrameCount | Should -Be 380
        (Import-Csv kept/errors.csv).Name | Should -Be m5
        "$said" | Should -Match 'no row in the selection.*m6'
        "$said" | Should -Not -Match 'did not come in.*m5'
        Get-Content kept/report.html -Raw | Should -Match '(?s)What is in doubt.*gamma was not estimated.*did not correct FRET for gamma'
        1..2 | ForEach-Object { $null = Invoke-VbDcmm raw parts/$_ -Shard $_ -ShardCount 2 @chosen @common }
        $null = Import-VbDcmmResult parts | Invoke-VbDcmm -OutputPath joined @common
        Get-OutputHash joined | Should -Be (Get-OutputHash kept)
    }

    It 'are named if two share a rejected row' {
        Import-TimeTrace raw/m1.csv, raw/m2.csv -FrameTime 0.1 -OutVariable two | Out-Null
        $null = $two + $two[1] | Invoke-VbDcmm -OutputPath shared -Clean -SelectionPath keep.csv @common -WarningVariable said
        "$said" | Should -Match 'share a row.*m2'
    }

    It 'are not cleaned a shard at a time' {
        { Import-TimeTrace raw -Shard 1 -ShardCount 2 | Invoke-VbDcmm -Clean } | Should -Throw -ErrorId 'InvalidSetting,*'
    }

    It 'take the parameters of the import, from files and from the pipeline' {
        $labels = @{ FrameTime = 0.1; Variable = @{ c = 1e-5 }; Replicate = 'day 2' }
        $three[0, 1].ForEach({ $_.Signal -join ',' }) | Set-Content rows.csv
        (Invoke-VbDcmm rows.csv rows -Transpose -Format SignalColumns @labels @common).TraceCount | Should -Be 2
        $null = $three[0] | Invoke-VbDcmm -OutputPath labelled @labels @common
        (Import-VbDcmmResult rows, labelled).Filtered.Trace.ForEach({ "$($_.Replicate) $($_.Variables['c'] -eq 1e-5)" }) | Should -Be (@('day 2 True') * 3)
    }

    It 'are named if they were read twice' {
        Copy-Item raw/m1.csv copy.csv
        $null = Invoke-VbDcmm raw/m1.csv, copy.csv twice -FrameTime 0.1 @common -WarningVariable said
        "$said" | Should -Match 'counted twice'
    }
}
