BeforeDiscovery { . $PSScriptRoot/Setup.ps1 }
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $bare = New-SyntheticTrace -FrameCount 500 -Seed 1
    0..499 | ForEach-Object {
        $light = $_ -lt 400 ? 1000 : 0
        [pscustomobject]@{ Donor = 50 + $light * (1 - $bare.Signal[$_]) + $_ % 7; Acceptor = 80 + $light * $bare.Signal[$_] + $_ % 5 }
    } | Export-Csv $TestDrive/raw.csv
    $raw = Import-TimeTrace $TestDrive/raw.csv -FrameTime 0.1
}

Describe 'Edit-TimeTrace' {
    It 'cuts, corrects and records' {
        $clean = $raw | Edit-TimeTrace -TrimBleach -MaskBlink -Background 53, 82 -Start 10 -WarningVariable doubts
        $clean.FirstFrame, $clean.FrameCount, $clean.Edits.Count | Should -Be 10, 390, 4
        [Math]::Abs($clean.Signal[0] - $bare.Signal[10]) | Should -BeLessThan 0.01
        $doubts | Should -BeNullOrEmpty
    }

    It 'keeps its edits in a saved result' {
        $clean = $raw | Edit-TimeTrace -Start 10 -Gamma 2
        $null = $clean | Export-VbDcmmResult $TestDrive/clean.vbdcmm
        "$((Import-VbDcmmResult $TestDrive/clean.vbdcmm).Edits)" | Should -Be "$($clean.Edits)"
    }

    It 'does all that the data allow with -Clean, and says what they do not' {
        $results = $bare, $raw | Edit-TimeTrace -Clean -Leakage 0 -WarningVariable doubts -WarningAction SilentlyContinue
        $results.FrameCount | Should -Be 500, 400
        [Math]::Abs($results[1].Signal[0] - $bare.Signal[0]) | Should -BeLessThan 0.01
        $doubts -match 'no donor and acceptor|gamma was not estimated' | Should -HaveCount 2
    }

    It 'says a doubt once' {
        $null = $raw | Edit-TimeTrace -TrimBleach -WarningVariable first -WarningAction SilentlyContinue | Edit-TimeTrace -End 99 -WarningVariable second
        $first.Count, $second.Count | Should -Be 1, 0
    }

    It 'crops a bare signal, but cannot find its dyes' {
        ($bare | Edit-TimeTrace -Start 10 -End 109).FrameCount | Should -Be 100
        $results = $bare, $raw | Edit-TimeTrace -TrimBleach -AutoBackground -ErrorVariable faults -ErrorAction SilentlyContinue
        $results.Name | Should -Be $raw.Name
        $faults.FullyQualifiedErrorId | Should -BeLike 'NoIntensities,*'
    }

    It 'refuses <id>' -ForEach @(
        @{ id = 'InvalidSetting'; settings = @{} }
        @{ id = 'InvalidSetting'; settings = @{ Gamma = 0 } }
        @{ id = 'InvalidSetting'; settings = @{ Leakage = 8 } }
        @{ id = 'InvalidSetting'; settings = @{ DirectExcitation = -1 } }
        @{ id = 'InvalidSetting'; settings = @{ Start = 5; End = 4 } }
        @{ id = 'InvalidSetting'; settings = @{ Background = 5; AutoBackground = $true } }
        @{ id = 'InvalidSetting'; settings = @{ MinScore = 2 } }
        @{ id = 'NoUsableFrames'; settings = @{ Start = 500 } }
    ) {
        { $raw | Edit-TimeTrace @settings -ErrorAction Stop } | Should -Throw -ErrorId "$id,*"
    }

    It 'takes the Ha-lab sample to fits, and names what is unusable' -Skip:$noShared {
        $all = Import-TimeTrace "$shared/data/formats/ha-traces" -FrameTime 0.1 | Select-Object -First 60
        $fits = $all | Edit-TimeTrace -TrimBleach -MaskBlink -AutoBackground -ErrorVariable faults -ErrorAction SilentlyContinue -WarningAction SilentlyContinue |
            Measure-VbDcmmEvidence -WarningAction SilentlyContinue
        @($fits.Filtered.Where({ $_.Name -like '*/5' }).Warnings) -match '-TrimBleach' | Should -BeNullOrEmpty -Because 'its tail is already masked'
        $fits.Count | Should -BeGreaterThan 30
        $faults.FullyQualifiedErrorId | Should -BeLike 'NoUsableFrames,*'
        $fits.Name + $faults.TargetObject | Sort-Object | Should -Be ($all.Name | Sort-Object)
    }
}

Describe '-Clean on made-up movies' -Skip:$noShared {
    BeforeAll {
        function Get-Cleaned([string] $Name) {
            Import-TimeTrace "$shared/data/faults/raw/$Name" |
                Edit-TimeTrace -Clean -ErrorAction SilentlyContinue -WarningAction SilentlyContinue
        }

        # The rate out of the lower level, and out of the higher.
        function Get-Rate([object] $Ensemble) { ($Ensemble | Get-KineticRate | Where-Object Kind -EQ Transition | Sort-Object From).Rate }
    }

    It 'finds <up> and <down> in <name>' -ForEach @(
        @{ name = 'plain_two_level_raw.csv'; up = 1; down = 0.5; within = 0.15 }
        @{ name = 'real_level_003.csv'; up = 1; down = 0.1; within = 0.25 }
    ) {
        $ensemble = Get-Cleaned $name | Measure-VbDcmmEnsemble -WarningAction SilentlyContinue
        $ensemble.LevelCount, $ensemble.StateCount | Should -Be 2, 1
        $rates = Get-Rate $ensemble
        [Math]::Abs($rates[0] / $up - 1), [Math]::Abs($rates[1] / $down - 1) | Should -BeLessThan $within
    }

    It 'keeps a reaction to a low level, and reads no leakage from it' {
        $clean = Get-Cleaned cleave_075_to_020.csv
        $clean.Edits -match 'leakage' | Should -BeNullOrEmpty
        $rates = Get-Rate ($clean | Measure-VbDcmmEnsemble -WarningAction SilentlyContinue)
        [Math]::Abs($rates[1] / 0.3 - 1) | Should -BeLessThan 0.15
    }

    It 'leaves out the red frames of Papylio' {
        $clean = Import-TimeTrace "$shared/data/faults/raw/red_frames.nc" -UseSelection -WarningAction SilentlyContinue |
            Edit-TimeTrace -Clean -WarningAction SilentlyContinue
        $clean | Should -HaveCount 3
        [Math]::Round(($clean[0].Signal.Where({ -not [double]::IsNaN($_) }) | Measure-Object -Average).Average, 4) | Should -Be 0.5133
    }
}

Describe '-MinScore' -Skip:$noShared {
    It 'keeps the same spots in every cmdlet' {
        $movie = Import-TimeTrace "$shared/data/raw/labelled/cond_2_framelevel_train.json.zip" -FrameTime 0.1
        $best = ($movie | Measure-TimeTrace | Where-Object Score -GE 0.5).Name
        $best.Count | Should -BeIn (5..30)
        ($movie | Edit-TimeTrace -Clean -MinScore 0.5 -WarningAction SilentlyContinue).Name | Should -Be $best

        $page = Get-Content ($movie | Show-TimeTrace $TestDrive/best.html -MinScore 0.5 -NoBrowser) -Raw
        $data = [regex]::Match($page, 'id="data">(.*?)</script>').Groups[1].Value | ConvertFrom-Json
        $data.traces.name | Should -Be $best
        $data.otherRows.choice.keep | Should -Be (@($false) * ($movie.Count - $best.Count))

        $run = $movie | Invoke-VbDcmm -Clean -MinScore 0.5 -Route TwoStage -MaxStateCount 1 -OutputPath $TestDrive/best -WarningAction SilentlyContinue
        $run.TraceCount | Should -Be $best.Count
        Get-Content $run.ReportPath -Raw | Should -Match "the $($best.Count) of 40 that scored at least 0.5 were kept"
    }
}

Describe 'Measure-TimeTrace' {
    It 'gives rows that can be chosen from and piped on' {
        $rows = $bare, $raw | Measure-TimeTrace
        $rows[0].UsableFrameCount, $rows[1].DonorBleachFrame | Should -Be 500, 400
        $rows[1].UsableFrameCount | Should -Be ($raw | Edit-TimeTrace -Clean -WarningAction Ignore).Signal.Where({ -not [double]::IsNaN($_) }).Count
        $rows[0].Brightness | Should -BeNullOrEmpty
        ($rows | Where-Object BleachSteps -eq 1 | Edit-TimeTrace -TrimBleach -AutoBackground).FrameCount | Should -Be 400
        ($rows[0] | Invoke-VbDcmm -OutputPath $TestDrive/out -LevelCount 1..3 -Exposure Auto -WarningAction Ignore).TraceCount | Should -Be 1
    }
}
