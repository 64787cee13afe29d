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
        "$TestDrive/repository/VbDcmm/bin/precompiled" | Should -Not -Exist
    }

    It 'credits every library that it ships' {
        $notices = Get-Content "$root/THIRD-PARTY-NOTICES.md" -Raw
        (Get-ChildItem "$root/bin" -Filter *.dll).BaseName -notlike 'VbDcmm.*' | Where-Object { -not $notices.Contains($_) } | Should -BeNullOrEmpty
    }
}

Describe 'The Install task' {
    BeforeAll { $install = "$root/build/tasks/Install.ps1" }

    It 'puts the module where PowerShell finds it, and replaces it only with -Force' -Skip:$IsWindows {
        $saved, $env:XDG_DATA_HOME = $env:XDG_DATA_HOME, (New-Item -ItemType Directory "$TestDrive/user").FullName
        try {
            Invoke-NewShell @"
                . '$root/build/Common.ps1'
                & '$install' 6>`$null
                (New-SyntheticTrace -FrameCount 10).GetType().Assembly.Location.StartsWith('$TestDrive/user')
"@ | Should -Be 'True'
        }
        finally { $env:XDG_DATA_HOME = $saved }
        $modules = "$TestDrive/user/powershell/Modules"
        Set-Content "$modules/VbDcmm/bin/old.dll" 'old'
        { & $install -OutputPath $modules } | Should -Throw '*-Force*'
        & $install -OutputPath $modules -Force 6>$null
        "$modules/VbDcmm/bin/old.dll" | Should -Not -Exist
        "$modules/VbDcmm/VbDcmm.psd1" | Should -Exist
    }

    It 'never deletes a copy of the source' {
        $files = New-Item -Force "$TestDrive/code/VbDcmm/VbDcmm.psd1", "$TestDrive/code/VbDcmm/build.ps1"
        { & $install -OutputPath "$TestDrive/code" -Force } | Should -Throw '*did not make it*'
        $files | Should -Exist
    }
}
