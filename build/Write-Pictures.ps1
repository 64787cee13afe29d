# Runs the files in build/pictures, one for each page of the manual. A picture is a line in one of them:
#   Add-Figure dwells.png { Get-Sample HDnaFits } @{ Kind = 'DwellTime' }
#   Add-Picture anything.png { param([string] $Path) ... }
param([string] $Filter)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
. (Join-Path $PSScriptRoot 'Common.ps1')
Import-Module (Get-RepositoryPath 'VbDcmm.psd1')
$images = Get-RepositoryPath 'docs/images'
$listed = [System.Collections.Generic.List[string]]::new()

$made = @{}
$samples = @{
    HDna            = { Import-TimeTrace -LiteralPath (Get-DataPath hdna) -Recurse -FrameTime 0.1 -Condition '100 mM' }
    HDnaLowSalt     = { Import-TimeTrace -LiteralPath (Get-DataPath hdna-26mM) -Recurse -FrameTime 0.1 -Condition '26 mM' }
    HDnaFits        = { Get-Sample HDna | Measure-VbDcmmEvidence }
    HDnaLowSaltFits = { Get-Sample HDnaLowSalt | Measure-VbDcmmEvidence }
    HDnaEnsemble    = { Get-Sample HDna | Measure-VbDcmmEnsemble }
}

# A file or folder of the public data.
function Get-DataPath([string] $Relative) {
    $path = Get-RepositoryPath "../shared/data/$Relative"
    if (-not (Test-Path -LiteralPath $path)) { throw [System.IO.DirectoryNotFoundException]::new("it needs the public data in $path") }
    $path
}

# Traces or results that several pictures share, made once.
function Get-Sample([string[]] $Name) {
    foreach ($key in $Name) {
        if (-not $made.ContainsKey($key)) { $made[$key] = & $samples[$key] }
        $made[$key]
    }
}

# A picture that a script writes to the path that it is given.
function Add-Picture([string] $Name, [scriptblock] $Write) {
    $listed.Add($Name)
    if ($Name -notlike "*$Filter*") { return }
    try {
        $null = & $Write (Join-Path $images $Name)
        Write-Host "Made $Name"
    }
    catch [System.IO.DirectoryNotFoundException] { Write-Host "Skipped ${Name}: $_" }
}

# A figure of what a script emits, with parameters of Export-VbDcmmFigure. It is one column wide unless they say otherwise.
function Add-Figure([string] $Name, [scriptblock] $Source, [hashtable] $Parameters = @{}) {
    $chosen = @{ Width = 85; Resolution = 120; Force = $true }
    foreach ($key in $Parameters.Keys) { $chosen[$key] = $Parameters[$key] }
    Add-Picture $Name { param([string] $Path) & $Source | Export-VbDcmmFigure $Path @chosen }
}

foreach ($page in Get-ChildItem -LiteralPath (Get-RepositoryPath 'build/pictures') -Filter *.ps1) { . $page.FullName }
foreach ($stray in (Get-ChildItem -LiteralPath $images).Name.Where({ $_ -notin $listed })) {
    Write-Host "Nothing in build/pictures makes docs/images/$stray, so it may be stale."
}
