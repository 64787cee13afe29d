BeforeDiscovery {
    . $PSScriptRoot/Setup.ps1
    $noSlurm = -not $env:CI -and ($noShared -or -not $IsLinux -or (id -u) -ne 0 -or -not (Get-Command slurmctld -ErrorAction Ignore))
    if ($noSlurm) { Write-Warning 'Slurm, root or ../shared is absent: the cluster test is skipped.' }
}
BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $pwsh = $shell[0..($shell.Count - 3)] -join ' '

    # Runs lines of bash on one cluster. There, "submit" waits for its jobs and prints how they ended, on one line.
    function Invoke-OnCluster([string] $Lines) {
        Set-Content $TestDrive/cluster.sh "cd '$TestDrive'; submit() { bash '$PSScriptRoot/slurm-await.sh' '$root/slurm/submit.sh' `"`$@`" | xargs; }`n$Lines"
        bash "$shared/with-slurm" env "VBDCMM_PWSH=$pwsh" bash $TestDrive/cluster.sh 2>&1
    }
    New-SyntheticTrace -Preset Homogeneous -Count 4 -FrameCount 600 -Seed 1 | Export-TimeTrace $TestDrive/data -Format Hammy
}

Describe 'On a Slurm cluster' -Skip:$noSlurm {
    It 'four shards, one killed and resubmitted, merge into the tables of a single run' {
        # Many starts, so that a shard lasts long enough to be killed midway.
        $out = "$TestDrive/out 100%j"
        $log = bash "$shared/with-slurm" env "VBDCMM_PWSH=$pwsh" bash "$PSScriptRoot/slurm-scenario.sh" "$root/slurm/submit.sh" `
            "$shared/data/hdna" $out 4 -Recurse -FrameTime 0.1 -Restarts 1500 -Route TwoStage -Condition '$(oops); 100 mM' 2>&1
        $LASTEXITCODE | Should -Be 0 -Because ($log -join "`n")

        $null = Invoke-VbDcmm "$shared/data/hdna" -Recurse -FrameTime 0.1 -Restarts 1500 -Route TwoStage -Condition '$(oops); 100 mM' -OutputPath $TestDrive/single -WarningAction Ignore
        Get-OutputHash $out | Should -Be (Get-OutputHash $TestDrive/single)
        $resumed = Get-ChildItem -LiteralPath $out/logs -Filter shard-2-* | Select-String 'ResumedCount\D*: (?:\e\[0m)?(\d+)'
        [int]$resumed.Matches.Groups[1].Value | Should -BeIn (1..67)
    }

    It 'starts afresh with -Force, merges though submitted from an array, and gives each job its own cache' {
        Set-Content $TestDrive/spy.sh "echo `"`$XDG_CACHE_HOME`" >>'$TestDrive/caches'; exec $pwsh `"`$@`""
        $ends = Invoke-OnCluster @'
export VBDCMM_PWSH="bash $PWD/spy.sh"
submit data again 2 -FrameTime 0.1
SLURM_ARRAY_TASK_ID=1 SBATCH_ARRAY_INX=1-2 submit data again 1 -FrameTime 0.2 -Force
'@
        $ends | Should -Be 'COMPLETED 0 COMPLETED 0 COMPLETED 0', 'COMPLETED 0 COMPLETED 0'
        (Import-Csv $TestDrive/again/traces.csv).FrameTime | Should -Be 0.2, 0.2, 0.2, 0.2
        $caches = Get-Content $TestDrive/caches | Sort-Object -Unique
        $caches.Count | Should -Be 5
        $caches | Should -Not -Exist
    }

    It 'cleans and selects, and chooses the levels, as a single run does' {
        $null = New-Item -ItemType Directory $TestDrive/raw
        New-RawFile $TestDrive/raw
        'Name,Keep,Start,End', 'm1,True,20,', 'm2,False,,', 'm3,True,,', 'm4,True,,', 'm5,True,,', 'm6,True,,' | Set-Content $TestDrive/keep.csv
        Invoke-OnCluster 'submit raw clean 2 -FrameTime 0.1 -Clean -SelectionPath keep.csv -Variable c=1e-5 -MaxStateCount 2' |
            Should -Be 'COMPLETED 0 COMPLETED 0 COMPLETED 0'
        $one = Invoke-VbDcmm $TestDrive/raw $TestDrive/one -FrameTime 0.1 -Clean -SelectionPath $TestDrive/keep.csv -Variable @{ c = 1e-5 } -MaxStateCount 2 -WarningAction Ignore
        $one.TraceCount, $one.LevelCount | Should -Be 5, 3
        Get-OutputHash $TestDrive/clean | Should -Be (Get-OutputHash $TestDrive/one)
        (Import-VbDcmmResult $TestDrive/clean)[0].Filtered.Trace.Variables['c'] | Should -Be 1e-5
    }

    It 'fails, and merges nothing, with no files, no traces, a missing value or a decimal comma' {
        $ends = Invoke-OnCluster @'
mkdir empty notes; echo 'a note' >notes/a.txt
submit empty bad1 1
submit notes bad2 1
submit data bad3 1 -FrameTime
submit data bad4 1 -Condition -Recurse
submit data bad5 1 -FrameTime 0,05
'@
        $ends | Should -Be (@('FAILED 1 CANCELLED 0') * 5)
        Get-Content $TestDrive/bad[34]/logs/* | Should -Match 'needs a value'
        Get-Content $TestDrive/bad5/logs/* -Raw | Should -Match 'comma'
    }
}
