BeforeAll { . $PSScriptRoot/Setup.ps1 }

# The build's own PowerShell makes packages; an older one may lack Compress-PSResource.
Describe 'The package' -Skip:(-not (Get-Command Compress-PSResource -ErrorAction Ignore)) {
    It 'is saved from a local repository, and runs the main job away from the checkout' -Skip:$IsWindows {
        $null = New-Item -ItemType Directory "$TestDrive/saved", "$TestDrive/home"
        $lines = Invoke-NewShell @"
            `$ErrorActionPreference = 'Stop'
            `$ProgressPreference = 'SilentlyContinue'
            # Registering a repository writes to the user's own settings; these are thrown away.
            `$env:XDG_DATA_HOME = '$TestDrive/home'
            Set-Location '$TestDrive'
            . '$root/build/Common.ps1'
            `$null = & '$root/build/tasks/Package.ps1' -OutputPath repository
            Register-PSResourceRepository -Name Trial -Uri '$TestDrive/repository' -Trusted
            try { Save-PSResource VbDcmm -Repository Trial -Path saved -SkipDependencyCheck }
            finally { Unregister-PSResourceRepository Trial }
"@
        $LASTEXITCODE | Should -Be 0 -Because "$lines"
        Invoke-NewShell @"
            Set-Location '$TestDrive'
            `$env:PSModulePath = '$TestDrive/saved'
            `$summary = New-SyntheticTrace -Preset ThreeState -Count 40 -Seed 1 | Invoke-VbDcmm -Route TwoStage -WarningAction Ignore
            `$summary.BasinCount
            `$summary.GetType().Assembly.Location.StartsWith('$TestDrive')
            (Get-Help Invoke-VbDcmm).Synopsis -eq '$((Get-Help Invoke-VbDcmm).Synopsis)'
"@ | Should -Be 3, 'True', 'True'
        "$TestDrive/vbdcmm-results/report.html" | Should -Exist
    }

    It 'credits every library that it ships' {
        $notices = Get-Content "$root/THIRD-PARTY-NOTICES.md" -Raw
        (Get-ChildItem "$root/bin" -Filter *.dll).BaseName -notlike 'VbDcmm.*' | Where-Object { -not $notices.Contains($_) } | Should -BeNullOrEmpty
    }
}
