BeforeAll {
    . $PSScriptRoot/Setup.ps1

    function New-Session([string] $Script) {
        $session = [powershell]::Create()
        $null = $session.AddCommand('Import-Module').AddArgument("$root/VbDcmm.psd1").Invoke()
        $session.Commands.Clear()
        $session.AddScript($Script)
    }
}

Describe 'The module' {
    It 'exports every cmdlet that it holds' {
        $held = (Get-Command Invoke-VbDcmm).ImplementingType.Assembly.GetTypes().CustomAttributes |
            Where-Object AttributeType -EQ ([System.Management.Automation.CmdletAttribute]) |
            ForEach-Object { $_.ConstructorArguments.Value -join '-' }
        (Get-Command -Module VbDcmm).Name | Sort-Object | Should -Be ($held | Sort-Object)
    }

    It 'lets scripts name its types, also after a second import' {
        $trace = New-SyntheticTrace -Seed 1
        Import-Module "$root/VbDcmm.psd1" -Force
        $trace -is [VbDcmm.Traces.TimeTrace] | Should -BeTrue
        ($trace | Measure-VbDcmmEvidence) -is [VbDcmm.Results.Molecules.DcmmFit] | Should -BeTrue
    }

    It 'loads what was precompiled for this runtime, and passes over what was for another' {
        $copy = (New-Item -ItemType Directory "$TestDrive/moved/bin").Parent.FullName
        Copy-Item -LiteralPath "$root/VbDcmm.psd1", "$root/VbDcmm.psm1" -Destination $copy
        Get-ChildItem -LiteralPath "$root/bin" -File | Copy-Item -Destination "$copy/bin"
        $runtime = "$([System.Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier)-$([Environment]::Version.Major)"
        $null = New-Item -ItemType Directory "$copy/bin/precompiled/$runtime", "$copy/bin/precompiled/other-9"
        Set-Content "$copy/bin/precompiled/other-9/VbDcmm.Core.dll" 'not for this platform'
        $folder = "Import-Module '$copy/VbDcmm.psd1'; (Get-Item (New-SyntheticTrace -FrameCount 10).GetType().Assembly.Location).Directory.Name"
        Invoke-NewShell $folder | Should -Be 'bin'
        Copy-Item -LiteralPath "$root/bin/VbDcmm.Core.dll" -Destination "$copy/bin/precompiled/$runtime"
        Invoke-NewShell $folder | Should -Be $runtime
    }

    It 'works with an older CsvHelper loaded <when>, and leaves it working' -ForEach @{ when = 'first' }, @{ when = 'later' } {
        $packages = (Get-Module Pester).ModuleBase | Split-Path | Split-Path | Split-Path
        $load = "Add-Type -Path '$packages/csvhelper/27.2.1/lib/net5.0/CsvHelper.dll'"
        Invoke-NewShell @"
            $(if ($when -eq 'first') { $load })
            Import-Module '$root/VbDcmm.psd1'
            (New-SyntheticTrace -Count 3 -Seed 1 | Invoke-VbDcmm -OutputPath '$TestDrive/$when' -WarningAction Ignore).TraceCount
            $(if ($when -eq 'later') { $load })
            [CsvHelper.CsvReader].Assembly.GetName().Version.Major
"@ | Should -Be 3, 27
    }

    It 'shows progress, and stops on Ctrl+C in the middle of a trace' {
        $session = New-Session 'New-SyntheticTrace -Count 1000000 -Seed 1 | Measure-VbDcmmEvidence | Out-Null'
        $null = $session.BeginInvoke()
        for ($wait = 0; $wait -lt 600 -and -not @($session.Streams.Progress[0..9]).Where({ $_.Activity -eq 'Measure-VbDcmmEvidence' }); $wait++) { Start-Sleep -Milliseconds 100 }
        $session.Stop()
        $session.Streams.Progress.Activity | Should -Contain 'Measure-VbDcmmEvidence'

        # These starts would take days.
        $session = New-Session 'New-SyntheticTrace -Seed 1 | Measure-VbDcmmEvidence -Restarts 1000000 -ThrottleLimit 1'
        $null = $session.BeginInvoke()
        Start-Sleep -Milliseconds 500
        $session.BeginStop($null, $null).AsyncWaitHandle.WaitOne(60000) | Should -BeTrue
        $session.InvocationStateInfo.State | Should -Be 'Stopped'
        $session.Streams.Error | Should -BeNullOrEmpty
    }
}
