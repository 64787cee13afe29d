# Runs the commands that a page of the manual prints. The tests and the pictures both use it.

# The folders and files that pages name, and the public data that they stand for. Any other file is looked up by its own name.
$manualFolders = @{
    'data'      = 'kinsoft/hairpin'
    'high-salt' = 'hdna/100mM Take2'
    'low-salt'  = 'hdna-26mM/26mM Take1'
    'hdna'      = 'hdna'
    'hdna-26mM' = 'hdna-26mM'
}
$manualFiles = @{ 'tweezers.txt' = 'troubles/t_force_ext.txt'; 'trap.nc' = 'instruments/force/rnase-h-d10a-trace47.nc' }

function Get-PageCode([string] $Page) {
    $text = [System.IO.File]::ReadAllText((Get-RepositoryPath $Page))
    [regex]::Matches($text, '(?s)```powershell\n(.*?)```').ForEach({ $_.Groups[1].Value }) -join "`n"
}

# Copies the start of a long text file. It keeps an even number of lines, as a burst of photons takes two.
function Copy-FileStart([string] $Source, [string] $Destination) {
    $lines = [System.IO.File]::ReadAllLines($Source)
    $length = 0
    $kept = $lines.Where({ ($length += $_.Length) -gt 200000 }, 'Until')
    [System.IO.File]::WriteAllLines($Destination, [string[]]$lines[0..($kept.Count - $kept.Count % 2 - 1)])
}

# Copies the first frames of a Ha-lab movie. Its header has the numbers of frames and of channels, and a value takes two bytes.
function Copy-MovieStart([string] $Source, [string] $Destination, [int] $FrameCount = 200) {
    $bytes = [System.IO.File]::ReadAllBytes($Source)
    [BitConverter]::GetBytes($FrameCount).CopyTo($bytes, 0)
    [Array]::Resize([ref] $bytes, 6 + 2 * $FrameCount * [BitConverter]::ToInt16($bytes, 4))
    [System.IO.File]::WriteAllBytes($Destination, $bytes)
}

# Copies about so many files in all, shared among the subfolders.
function Copy-DataFolder([string] $Source, [string] $Destination, [int] $FileCount) {
    $null = [System.IO.Directory]::CreateDirectory($Destination)
    Get-ChildItem -LiteralPath $Source -File | Sort-Object Name | Select-Object -First $FileCount | Copy-Item -Destination $Destination
    $folders = @(Get-ChildItem -LiteralPath $Source -Directory)
    $folders | ForEach-Object { Copy-DataFolder $_.FullName (Join-Path $Destination $_.Name) ([Math]::Ceiling($FileCount / $folders.Count)) }
}

# Puts the public data that the code names into a folder. -Small takes only a part, for the tests.
function Copy-PageData([string] $Code, [string] $Folder, [switch] $Small) {
    $public = Get-RepositoryPath '../shared/data'
    if (-not (Test-Path -LiteralPath $public)) { throw [System.IO.DirectoryNotFoundException]::new("it needs the public data in $public") }
    $words = $Code -split '[\s''",()/]+'
    foreach ($name in $manualFolders.Keys.Where({ $_ -cin $words })) {
        Copy-DataFolder (Join-Path $public $manualFolders[$name]) (Join-Path $Folder $name) ($Small ? 6 : [int]::MaxValue)
    }
    foreach ($name in $manualFiles.Keys.Where({ $_ -cin $words })) {
        Copy-Item -LiteralPath (Join-Path $public $manualFiles[$name]) -Destination (Join-Path $Folder $name)
    }
    foreach ($file in Get-ChildItem -LiteralPath $public -Recurse -File | Where-Object Name -CIn $words) {
        $copy = Join-Path $Folder $file.Name
        if ($Small -and $file.Extension -in '.csv', '.txt' -and $file.Length -gt 200000) { Copy-FileStart $file.FullName $copy }
        elseif ($Small -and $file.Extension -eq '.traces') { Copy-MovieStart $file.FullName $copy }
        else { Copy-Item -LiteralPath $file.FullName -Destination $copy }
    }
}

# Emits what the commands emit. No browser is opened. Any error stops them, but for the empty spots that raw data always have.
function Invoke-PageCode([string] $Code, [string] $Folder, [hashtable] $Defaults = @{}) {
    $ErrorActionPreference = 'Continue'
    $PSDefaultParameterValues = $Defaults + @{ 'Show-TimeTrace:NoBrowser' = $true }
    $Code = $Code -replace '\./(examples/\S+)', '& (Get-RepositoryPath $1)'
    Push-Location -LiteralPath $Folder
    try {
        & ([scriptblock]::Create($Code)) 3>$null 2>&1 | ForEach-Object {
            if ($_ -isnot [System.Management.Automation.ErrorRecord]) { $_ }
            elseif ($_.FullyQualifiedErrorId -notlike 'NoUsableFrames,*') { throw $_ }
        }
    }
    finally { Pop-Location }
}
