BeforeDiscovery {
    . $PSScriptRoot/Setup.ps1
    $noSlurm = -not $env:CI -and ($noShared -or -not $IsLinux -or (id -u) -ne 0 -or -not (Get-Command slurmctld -ErrorAction Ignore))
    if ($noSlurm) { Write-Warning 'Slurm, root or ../shared is absent: the cluster test is skipped.' }
}
BeforeAll { . $PSScriptRoot/Setup.ps1 }

Describe 'On a Slurm cluster' -Skip:$noSlurm {
    It 'four shards, one killed and resubmitted, merge into the tables of a single run' {
        # Many starts, so that a shard lasts long enough to be killed midway.
        $out = "$TestDrive/out 100%j"
        $log = bash "$shared/with-slurm" env "VBDCMM_PWSH=$($shell[0..($shell.Count - 3)] -join ' ')" bash "$PSScriptRoot/slurm-scenario.sh" "$root/slurm/submit.sh" `
            "$shared/data/hdna" $out 4 -Recurse -FrameTime 0.1 -Restarts 1500 -Condition '$(oops); 100 mM' 2>&1
        $LASTEXITCODE | Should -Be 0 -Because ($log -join "`n")

        $null = Invoke-VbDcmm "$shared/data/hdna" -Recurse -FrameTime 0.1 -Restarts 1500 -Condition '$(oops); 100 mM' -OutputPath $TestDrive/single -WarningAction Ignore
        Get-OutputHash $out | Should -Be (Get-OutputHash $TestDrive/single)
        $resumed = Get-ChildItem -LiteralPath $out/logs -Filter shard-2-* | Select-String 'ResumedCount\D*: (?:\e\[0m)?(\d+)'
        [int]$resumed.Matches.Groups[1].Value | Should -BeIn (1..66)
    }
}
