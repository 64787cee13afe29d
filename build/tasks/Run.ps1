# Analyses the given files, or simulated traces, and shows the result.
param(
    [string[]] $Path, [string] $FrameTime, [string] $TimeUnit, [switch] $UseSelection, [switch] $Clean,
    [string] $LevelCount, [string] $Route, [switch] $Ensemble, [string] $OutputPath, [switch] $Force
)

Import-Module (Get-RepositoryPath 'VbDcmm.psd1')
$given = $PSBoundParameters
function Select-Given([string[]] $Name) {
    $chosen = @{}
    foreach ($key in $Name.Where({ $given.ContainsKey($_) })) { $chosen[$key] = $given[$key] }
    $chosen
}

$reading = Select-Given FrameTime, TimeUnit, UseSelection, Clean
$analysis = Select-Given LevelCount, Route, Ensemble, OutputPath, Force
if (-not $OutputPath) {
    # Only the default folder is ours to overwrite.
    $analysis.OutputPath = Get-RepositoryPath 'vbdcmm-results'
    $analysis.Force = $true
}

# From another shell, -Path a,b arrives as one string.
$paths = $Path.ForEach({ (Test-Path -LiteralPath $_) ? $_ : $_ -split ',' -ne '' })
$source = $paths.Where({ -not (Test-Path -LiteralPath $_) }) ? @{ Path = $paths } : @{ LiteralPath = $paths }

# Errors are shown as plain lines: the place in this script is of no use to the reader.
$listed, $mostShown = 0, 5
$summary = & {
    $ErrorActionPreference = 'Continue'
    try {
        if (-not $Path) {
            if ($reading.Count) { throw '-FrameTime, -TimeUnit, -UseSelection and -Clean are for files. Give -Path too.' }
            Write-Host 'Analysing 60 simulated molecules that switch among three hidden states. Give -Path for your own.'
            New-SyntheticTrace -Preset ThreeState -Count 60 -Seed 1 | Invoke-VbDcmm @analysis
        }
        else { Invoke-VbDcmm @source -Recurse @reading @analysis }
    }
    catch { $_ }
} 2>&1 | ForEach-Object {
    if ($_ -isnot [System.Management.Automation.ErrorRecord]) { $_ }
    elseif ($_.CategoryInfo.Activity -ne 'Invoke-VbDcmm' -or $_.CategoryInfo.Category -ne 'InvalidData' -or ++$listed -le $mostShown) { $Host.UI.WriteErrorLine("ERROR: $_") }
}
if ($listed -gt $mostShown) { $Host.UI.WriteErrorLine("ERROR: $($listed - $mostShown) more.$($summary ? ' errors.csv lists them all.' : '')") }
if (-not $summary.TraceCount) {
    $Host.UI.WriteErrorLine('No trace was analysed.')
    exit 1
}

& (Get-RepositoryPath 'build/Show-Result.ps1') -Summary $summary
