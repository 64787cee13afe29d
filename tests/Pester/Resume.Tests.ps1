BeforeDiscovery {
    $canMount = $IsLinux -and (Get-Command unshare -ErrorAction Ignore) -and "$(unshare --mount sh -c 'mount -t tmpfs none /tmp && echo yes' 2>$null)" -eq 'yes'
    if (-not $canMount) { Write-Warning 'No private file system can be mounted: the full-disk test is skipped.' }
}
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'

    # Route.Tests.ps1 has the same for the default route, on fewer traces.
    $PSDefaultParameterValues = @{ 'Invoke-VbDcmm:Route' = 'TwoStage' }
    $source = 'New-SyntheticTrace -Count 40 -FrameCount 3000 -Seed 1'
    $traces = Invoke-Expression $source
    $null = $traces | Invoke-VbDcmm -OutputPath $TestDrive/whole
    $whole = Get-OutputHash $TestDrive/whole
}

Describe 'Invoke-VbDcmm -Resume' {
    BeforeEach { Push-Location -LiteralPath (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))) }
    AfterEach { Pop-Location }

    It 'equals an unbroken run after a kill and a torn last record' {
        Invoke-UntilKilled "& { $source | Select-Object -First 25; Start-Sleep 600 } | Invoke-VbDcmm -OutputPath out -ThrottleLimit 1 3>`$null" {
            (Get-ChildItem out -Force -Filter *.journal -ErrorAction Ignore).Length -gt 300KB
        }
        $journal = (Get-ChildItem out -Force -Filter *.journal).Open('Open')
        $journal.SetLength($journal.Length - 100)
        $journal.Dispose()
        Get-ChildItem out | Should -BeNullOrEmpty
        { $traces | Invoke-VbDcmm -OutputPath out } | Should -Throw -ErrorId 'UnfinishedRun,*'
        ($traces | Invoke-VbDcmm -OutputPath out -Resume).ResumedCount | Should -BeIn (8..24)
        Get-OutputHash out | Should -Be $whole
        (Get-FileHash out/result.vbdcmm).Hash | Should -Be (Get-FileHash $TestDrive/whole/result.vbdcmm).Hash
        Get-ChildItem out -Force -Filter .* | Should -BeNullOrEmpty
    }

    It 'keeps the work of several stopped runs' {
        foreach ($part in $traces[0..19], $traces[30..34]) {
            { & { $part; throw 'stop' } | Invoke-VbDcmm -OutputPath out -Resume -ThrottleLimit 1 } | Should -Throw 'stop'
        }
        ($traces | Invoke-VbDcmm -OutputPath out -Resume).ResumedCount | Should -Be 25
        Get-OutputHash out | Should -Be $whole
    }

    It 'carries on after a full disk' -Skip:(-not $canMount) {
        $null = New-Item -ItemType Directory small
        "Import-Module '$root/VbDcmm.psd1'; try { $source | Invoke-VbDcmm -OutputPath '$PWD/small/out' 3>`$null } catch { `$_.Exception.ErrorId }" | Set-Content run.ps1
        unshare --mount sh -c 'mount -t tmpfs -o size=500k none small && "$@" -File run.ps1; cp -r small/out out' sh @shell | Should -Be 'FileAccess'
        ($traces | Invoke-VbDcmm -OutputPath out -Resume).ResumedCount | Should -BeIn (5..39)
        Get-OutputHash out | Should -Be $whole
    }

    It 'refuses other settings, and names the one that differs' {
        $null = $traces[0..3] | Invoke-VbDcmm -OutputPath out
        $before = Get-OutputHash out
        $fault = { $traces | Invoke-VbDcmm -OutputPath out -Resume -StayPrior 500 } | Should -Throw -ErrorId 'SettingsDiffer,*' -PassThru
        $fault.Exception.Cause | Should -Match 'stayPrior is 1000, not 500'
        Get-OutputHash out | Should -Be $before
    }

    It 'fits a trace again if its numbers have changed under the same name' {
        $null = $traces[0, 1].ForEach({ $_.Signal | ConvertTo-TimeTrace -Name $_.Name -FrameTime 1 }) | Invoke-VbDcmm -OutputPath out
        $changed = ($traces[0].Signal | ConvertTo-TimeTrace -Name $traces[0].Name -FrameTime 1), ($traces[2].Signal | ConvertTo-TimeTrace -Name $traces[1].Name -FrameTime 1)
        ($changed | Invoke-VbDcmm -OutputPath out -Resume).ResumedCount | Should -Be 1
        [double[]](Import-Csv out/traces.csv).Evidence | Should -Be ($changed | Measure-VbDcmmEvidence).Evidence
    }

    # These files stand for the runs that users have made with version 0.1.0. They are never made again.
    It 'carries on a <run> run of the first release' -ForEach @(
        @{ run = 'two-stage'; options = @{ Route = 'Both' }; reused = 2 }
        @{ run = 'ensemble'; options = @{ Route = 'Ensemble' }; reused = 0 }
    ) {
        $null = New-Item -ItemType Directory out
        Copy-Item "$PSScriptRoot/$run-0.1.0.vbdcmm" out/result.vbdcmm
        foreach ($line in Get-Content $PSScriptRoot/tables-0.1.0.txt) { $file, $header = $line -split ' '; Set-Content out/$file $header }
        $old = (Import-VbDcmmResult $PSScriptRoot/two-stage-0.1.0.vbdcmm).Filtered.Trace
        { $old | Invoke-VbDcmm -OutputPath out -Resume -MaxStateCount 2 -Transpose @options } | Should -Throw -ErrorId 'SettingsDiffer,*'
        $summary = $old | Invoke-VbDcmm -OutputPath out -Resume -MaxStateCount 2 @options -WarningVariable said
        $summary.TraceCount, $summary.ResumedCount, $summary.LevelCount | Should -Be 2, $reused, 2
        "$said" | Should -Match 'earlier version'
    }

    It 'does not overwrite tables that no run of its own wrote' {
        $null = New-Item out/rates.csv -Value mine -Force
        { $traces | Invoke-VbDcmm -OutputPath out -Resume } | Should -Throw -ErrorId 'FileExists,*'
    }
}
