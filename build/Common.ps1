# Helpers that every task may use.

function Get-RepositoryPath([string] $Relative = '.') {
    [System.IO.Path]::GetFullPath($Relative, (Split-Path -Parent $PSScriptRoot))
}

# The command line that starts another PowerShell like this one.
function Get-ShellCommand {
    [Environment]::ProcessPath
    if ((Split-Path -LeafBase ([Environment]::ProcessPath)) -eq 'dotnet') { Join-Path $PSHOME 'pwsh.dll' }
    '-NoProfile', '-NonInteractive'
}

# A loaded module locks its files, so anything that imports it gets a shell of its own.
function Invoke-InNewShell([string] $Script, [string[]] $Arguments = @()) {
    $shell, $options = Get-ShellCommand
    & $shell @options -File (Get-RepositoryPath $Script) @Arguments
}

# Makes a folder that holds the module as it is installed.
function Copy-Module([string] $Destination) {
    $null = [System.IO.Directory]::CreateDirectory($Destination)
    foreach ($item in 'VbDcmm.psd1', 'VbDcmm.psm1', 'bin', 'en-US', 'docs', 'examples', 'slurm', 'README.md', 'LICENSE', 'THIRD-PARTY-NOTICES.md') {
        Copy-Item -LiteralPath (Get-RepositoryPath $item) -Destination $Destination -Recurse
    }
}
