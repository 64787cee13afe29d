BeforeAll {
    . $PSScriptRoot/Setup.ps1
    $WarningPreference = 'SilentlyContinue'
    Push-Location -LiteralPath $TestDrive
    $trace = New-SyntheticTrace -Preset Homogeneous -FrameCount 300 -Seed 1

    function Test-Numeric([type] $Type) {
        $inner = $Type.GetElementType() ?? [Nullable]::GetUnderlyingType($Type)
        $inner ? (Test-Numeric $inner) : (-not $Type.IsEnum -and [int][Type]::GetTypeCode($Type) -in 5..15)
    }
    function Invoke-InCulture([string] $Name, [scriptblock] $Script) {
        $before = [cultureinfo]::CurrentCulture
        try { [cultureinfo]::CurrentCulture = $Name; & $Script } finally { [cultureinfo]::CurrentCulture = $before }
    }
    $numeric = foreach ($command in Get-Command -Module VbDcmm) {
        $command.Parameters.Values.Where({ $_.Name -ne 'OutBuffer' -and (Test-Numeric $_.ParameterType) }).
            ForEach({ @{ Name = "$command -$($_.Name)"; Parameter = $_ } })
    }
}
AfterAll { Pop-Location }

Describe 'A decimal comma' {
    It 'is read rightly or refused by every numeric parameter, in <_>' -ForEach 'en-US', 'de-DE' {
        $numeric.Count | Should -BeGreaterThan 80
        $misread = Invoke-InCulture $_ {
            foreach ($one in $numeric) {
                $reader = $one.Parameter.Attributes.Where({ $_ -is [Management.Automation.ArgumentTransformationAttribute] })[0]
                if (-not $reader) { "$($one.Name) needs [Number]"; continue }
                foreach ($text in '0,05', '0.05') {
                    try { $read = $reader.Transform($ExecutionContext, $text) | ForEach-Object { $_ } } catch { continue }
                    if ($read -isnot [double] -or $read -ne 0.05) { "$($one.Name) takes $text as $read" }
                }
            }
        }
        $misread -join "`n" | Should -BeNullOrEmpty
    }

    It 'is refused in <_>' -ForEach "-FrameTime '0,05'", '-Noise 0,05', '-Noise 0,5', "-Count '1,5'", "-Level '0,2', '0,8'", '-Level 1, 2 -Rate 1, 1 -SwitchRate 0,01' {
        { Invoke-InCulture en-US ([scriptblock]::Create("New-SyntheticTrace $_")) } | Should -Throw '*comma*'
    }

    It 'may part a list, with a warning where it may be a decimal: <arguments> in <culture>' -ForEach @(
        @{ Arguments = '-Noise 1,5'; Culture = 'de-DE'; Warns = $true }
        @{ Arguments = '-Noise 1,5'; Culture = 'en-US'; Warns = $false }
        @{ Arguments = '-Noise 0, 5'; Culture = 'de-DE'; Warns = $false }
        @{ Arguments = '-SwitchRate 0,1'; Culture = 'en-US'; Warns = $true }
    ) {
        $command = "New-SyntheticTrace -Level 0,50 -Rate (1,1),(2,2) -FrameCount 9 $arguments -WarningAction Continue 3>&1"
        @(Invoke-InCulture $culture ([scriptblock]::Create($command))) -match 'taken as two numbers' | Should -HaveCount ([int]$warns)
    }

    It 'is read in a German session, and so is a point' {
        Invoke-InCulture de-DE { '0,05', '0.05' | ForEach-Object { (New-SyntheticTrace -FrameCount 9 -FrameTime $_).FrameTime } } | Should -Be 0.05, 0.05
    }
}

Describe 'Limits' {
    It 'refuse <_>' -ForEach @(
        'New-SyntheticTrace -FrameCount 1000000000'
        '$trace | Measure-VbDcmmEvidence -Restarts 2147483647'
        '$trace | Measure-VbDcmmEnsemble -Restarts 2147483647'
        '$trace | Invoke-VbDcmm -Route Ensemble -Restarts 10001'
        '$trace | Invoke-VbDcmm -Route Ensemble -Restarts 10001'
        '$trace | Group-KineticArrow -MinClusterSize 1000001'
        'New-SyntheticTrace -Level (1..10001)'
    ) {
        $fault = [scriptblock]::Create($_) | Should -Throw -ErrorId 'InvalidSetting,*' -PassThru
        $fault.Exception.Remedy | Should -Match 'at most'
    }

    It 'allow what is within them' {
        ($trace | Measure-VbDcmmEvidence -MaxStateCount 1 -Restarts 1000000 -MaxIterations ([int]::MaxValue) -Seed ([int]::MaxValue)).StateCount | Should -Be 1
    }

    It 'refuse a trace that would not fit in 1 GB' {
        $env:DOTNET_GCHeapHardLimit = '0x40000000'
        try { $said = Invoke-NewShell "Import-Module '$root/VbDcmm.psd1'; try { New-SyntheticTrace -FrameCount 100000000 } catch { `"`$_`" }" }
        finally { $env:DOTNET_GCHeapHardLimit = $null }
        $said | Should -Match '^-FrameCount.*would not fit in memory'
    }
}

Describe 'An object that came through Clixml' {
    It 'gets an error that names Export-VbDcmmResult, from every cmdlet that takes objects' {
        $copy = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($trace))
        $special = @{ 'Export-TimeTrace' = @{ Path = 'a.csv' }; 'Export-VbDcmmFigure' = @{ Path = 'a.svg' }; 'Edit-TimeTrace' = @{ Start = 1 } }
        $silent = foreach ($command in (Get-Command -Module VbDcmm).Where({ $_.Parameters.InputObject })) {
            $set = $command.ParameterSets.Where({ 'InputObject' -in $_.Parameters.Name })[0]
            $needed = $set.Parameters.Where({ $_.IsMandatory -and $_.Name -ne 'InputObject' }).Name
            if (-not $special[$command.Name] -and @($needed).Where({ $_ -and $_ -ne 'Path' })) { continue }
            $arguments = $special[$command.Name] ?? ($needed ? @{ Path = 'a.html' } : @{})
            $said = try { $copy | & $command @arguments -ErrorAction Stop } catch { "$_" }
            if ("$said" -notmatch 'Export-VbDcmmResult') { "$command says: $said" }
        }
        $silent -join "`n" | Should -BeNullOrEmpty
    }

    It 'replaces no earlier results' {
        $null = $trace | Invoke-VbDcmm -OutputPath kept
        $trace | Export-Clixml trace.xml
        Import-Clixml trace.xml | Invoke-VbDcmm -OutputPath kept -Force -ErrorAction Ignore
        @(Import-Csv kept/traces.csv).Count | Should -Be 1
    }
}
