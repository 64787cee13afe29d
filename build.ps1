#Requires -Version 7.4
<#
.SYNOPSIS
Builds, runs, tests, benchmarks or packages VbDcmm. Every task builds the module first.
.PARAMETER Task
Build (the default), Run, Test, Fuzz, Validate, Bench or Package; docs/architecture.md describes them. Test is Lint, Unit
and Pester, which also run alone. Separate several with commas.
.PARAMETER Path
Run: the files or folders to analyse. Without it, simulated traces are used.
.PARAMETER FrameTime
Run: seconds per frame, for files that do not say.
.PARAMETER OutputPath
Run and Package: the folder to write to.
.PARAMETER Filter
Unit, Pester and Bench: only the tests or benchmarks whose name contains this. Validate: only such studies.
#>
[CmdletBinding()]
param(
    [string[]] $Task = 'Build',
    [string[]] $Path,
    [double] $FrameTime,
    [string] $OutputPath,
    [string] $Filter
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
$env:DOTNET_NOLOGO = '1'

$known = (Get-ChildItem -LiteralPath (Join-Path $PSScriptRoot 'build/tasks')).BaseName
$tasks = @('Build') + ($Task -split ',').Trim() | Select-Object -Unique
foreach ($name in $tasks) {
    if ($name -notin $known) { throw "There is no task '$name'. Choose from: $($known -join ', ')." }
}

. (Join-Path $PSScriptRoot 'build/Common.ps1')
foreach ($name in $known.Where({ $_ -eq 'Build' }) + $tasks.Where({ $_ -ne 'Build' })) {
    $script = Get-Command -Name ([WildcardPattern]::Escape((Get-RepositoryPath "build/tasks/$($known -eq $name).ps1")))
    $arguments = @{}
    foreach ($key in $PSBoundParameters.Keys.Where({ $script.Parameters.ContainsKey($_) })) {
        $arguments[$key] = $PSBoundParameters[$key]
    }
    & $script @arguments
}
