#Requires -Version 7.4
<#
.SYNOPSIS
Builds, runs, tests, benchmarks or packages VbDcmm. Every task builds the module first.
.PARAMETER Task
Build (the default), Run, Install, Test, Fuzz, Validate, Bench, Pictures, Reference or Package; docs/architecture.md describes them.
Test is Lint, Unit and Pester, which also run alone. Separate several with commas.
.PARAMETER Path
Run: the files or folders to analyse, with their subfolders. Without it, simulated traces are used.
.PARAMETER FrameTime
Run: seconds per frame, for files that do not say.
.PARAMETER TimeUnit
Run: the unit of the files' time column, such as ms, where its header does not say.
.PARAMETER LevelCount
Run: the number of signal levels, or a range such as 1..5 to choose from. By default the data choose.
.PARAMETER Route
Run: Both (the default), TwoStage for the paper's analysis alone, or Ensemble for one model of all the traces alone.
.PARAMETER Clean
Run: for raw donor and acceptor traces. Subtracts the background, cuts at bleaching, masks blinks and corrects the intensities.
.PARAMETER UseSelection
Run: keeps only the molecules and frames that the files mark as chosen.
.PARAMETER OutputPath
Run, Install and Package: the folder to write to. Run's default, vbdcmm-results, is overwritten each time.
.PARAMETER Force
Run: overwrites the results of an earlier run in -OutputPath, and never any other file. Install: replaces the installed module.
.PARAMETER MorePath
Run: the paths that follow the first, as a shell hands over -Path a b or -Path data/*.
.PARAMETER Filter
Unit, Pester and Bench: only the tests or benchmarks whose name contains this. Validate and Pictures: only such studies or pictures.
#>
[CmdletBinding(PositionalBinding = $false)]
param(
    [Parameter(Position = 0)] [string[]] $Task = 'Build',
    [string[]] $Path,
    # Text, because PowerShell would take 0,05 as 5. The cmdlets read it.
    [string] $FrameTime,
    [string] $TimeUnit,
    [string] $LevelCount,
    [string] $Route,
    [switch] $Clean,
    [switch] $UseSelection,
    [string] $OutputPath,
    [switch] $Force,
    [string] $Filter,
    [Parameter(ValueFromRemainingArguments)] [string[]] $MorePath
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
$env:DOTNET_NOLOGO = '1'

foreach ($word in $MorePath) {
    if (-not $Path -or $word.StartsWith('-')) { throw "'$word' is not understood. For the parameters, run: dotnet pwsh -c Get-Help ./build.ps1 -Detailed" }
    $PSBoundParameters.Path += $word
}

$known = (Get-ChildItem -LiteralPath (Join-Path $PSScriptRoot 'build/tasks')).BaseName
$tasks = @('Build') + ($Task -split ',').Trim() | Select-Object -Unique
if ($Path -and 'Run' -notin $tasks) { throw '-Path has no effect without -Task Run.' }
foreach ($name in $tasks) {
    if ($name -notin $known) { throw "There is no task '$name'. Choose from: $($known -join ', ')." }
}

if ($IsWindows) {
    # Every file of a downloaded ZIP is marked as blocked, and the module would not load in the user's own shell.
    $folders = 'build', 'examples', 'slurm', 'src', 'tests' | ForEach-Object { Join-Path $PSScriptRoot $_ }
    @(Get-ChildItem -LiteralPath $PSScriptRoot -File) + @(Get-ChildItem -LiteralPath $folders -File -Recurse -ErrorAction Ignore) |
        Where-Object Extension -In .ps1, .psm1, .psd1 | Unblock-File -ErrorAction Ignore
}

. (Join-Path $PSScriptRoot 'build/Common.ps1')
foreach ($name in $known.Where({ $_ -eq 'Build' }) + $tasks.Where({ $_ -ne 'Build' })) {
    $script = $ExecutionContext.InvokeCommand.GetCommand((Get-RepositoryPath "build/tasks/$($known -eq $name).ps1"), 'ExternalScript')
    $arguments = @{}
    foreach ($key in $PSBoundParameters.Keys.Where({ $script.Parameters.ContainsKey($_) })) {
        $arguments[$key] = $PSBoundParameters[$key]
    }
    & $script @arguments
    if (-not $? -and $name -eq 'Run') { exit 1 }
}
