# Runs the files in build/pictures, one for each page of the manual. A picture is a line in one of them:
#   Add-Figure dwells.png { Get-Sample HDnaFits } @{ Kind = 'DwellTime' }
#   Add-PageFigure currents current.png
#   Add-Picture anything.png { param([string] $Path) ... }
# The filter is a regular expression.
param([string] $Filter)

$ErrorActionPreference = 'Stop'
$WarningPreference = $ProgressPreference = 'SilentlyContinue'
. (Join-Path $PSScriptRoot 'Common.ps1')
. (Join-Path $PSScriptRoot 'Manual.ps1')
Import-Module (Get-RepositoryPath 'VbDcmm.psd1')
$images = Get-RepositoryPath 'docs/images'
$listed = [System.Collections.Generic.List[string]]::new()

$scratch = [System.IO.Directory]::CreateTempSubdirectory('vbdcmm-pictures').FullName

$made = @{}
$samples = @{
    HDna            = { Import-TimeTrace -LiteralPath (Get-DataPath hdna) -Recurse -FrameTime 0.1 -Condition '100 mM' }
    HDnaLowSalt     = { Import-TimeTrace -LiteralPath (Get-DataPath hdna-26mM) -Recurse -FrameTime 0.1 -Condition '26 mM' }
    HDnaFits        = { Get-Sample HDna | Measure-VbDcmmEvidence }
    HDnaLowSaltFits = { Get-Sample HDnaLowSalt | Measure-VbDcmmEvidence }
    Hairpin         = { Import-TimeTrace -LiteralPath (Get-DataPath kinsoft/hairpin) -Condition Hairpin }
    Level3Ensemble  = { Import-TimeTrace -LiteralPath (Get-DataPath kinsoft/level3) -Condition kinSoft | Measure-VbDcmmEnsemble }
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
    if ($Name -notmatch $Filter) { return }
    try {
        $null = & $Write (Join-Path $images $Name)
        Write-Host "Made $Name"
    }
    catch [System.IO.DirectoryNotFoundException], [System.Management.Automation.CommandNotFoundException] { Write-Host "Skipped ${Name}: $_" }
}

# A figure of what a script emits, with parameters of Export-VbDcmmFigure. It is one column wide unless they say otherwise.
function Add-Figure([string] $Name, [scriptblock] $Source, [hashtable] $Parameters = @{}) {
    $chosen = @{ Width = 85; Resolution = 120; Force = $true }
    foreach ($key in $Parameters.Keys) { $chosen[$key] = $Parameters[$key] }
    Add-Picture $Name { param([string] $Path) & $Source | Export-VbDcmmFigure $Path @chosen }
}

# The folder in which a page's own commands have run. Its figures are drawn for the screen, as PNG.
function Get-PageFolder([string] $Page) {
    $folder = Join-Path $scratch $Page
    if (-not $made.ContainsKey($folder)) {
        $code = (Get-PageCode "docs/$Page.md") -replace '\.pdf\b', '.png'
        Copy-PageData $code (New-Item -ItemType Directory -Force $folder)
        $null = Invoke-PageCode $code $folder @{ 'Export-VbDcmmFigure:Resolution' = 120 }
        $made[$folder] = $true
    }
    $folder
}

# A figure that the commands of a page write.
function Add-PageFigure([string] $Page, [string] $Name) {
    Add-Picture $Name { param([string] $Path) Copy-Item -LiteralPath (Join-Path (Get-PageFolder $Page) $Name) -Destination $Path }
}

# The top of the web page whose path a script emits, as Chromium shows it.
function Add-Screenshot([string] $Name, [scriptblock] $Source, [int] $Width, [int] $Height) {
    Add-Picture $Name {
        param([string] $Path)
        $options = @(
            '--headless', '--disable-gpu', '--disable-background-networking', '--disable-component-update', '--hide-scrollbars', '--disable-lcd-text'
            "--user-data-dir=$(Join-Path $scratch 'browser')", "--window-size=$Width,$Height", '--virtual-time-budget=5000', "--screenshot=$Path"
            if ([Environment]::IsPrivilegedProcess) { '--no-sandbox' }
        )
        & (Get-Command chromium) @options ([uri]::new("$(& $Source)", 'Absolute').AbsoluteUri) 2>$null
        if ($LASTEXITCODE) { throw "Chromium could not make $Name." }
    }
}

try {
    foreach ($script in Get-ChildItem -LiteralPath (Get-RepositoryPath 'build/pictures') -Filter *.ps1) { . $script.FullName }
}
finally { Remove-Item -LiteralPath $scratch -Recurse -Force }
foreach ($stray in (Get-ChildItem -LiteralPath $images).Name.Where({ $_ -notin $listed })) {
    Write-Host "Nothing in build/pictures makes docs/images/$stray, so it may be stale."
}
