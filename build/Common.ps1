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
