# Helpers that every task may use.

function Get-RepositoryPath([string] $Relative = '.') {
    [System.IO.Path]::GetFullPath($Relative, (Split-Path -Parent $PSScriptRoot))
}

# A loaded module locks its files, so anything that imports it gets a shell of its own.
function Invoke-InNewShell([string] $Script, [string[]] $Arguments = @()) {
    $shell = [Environment]::ProcessPath
    $prefix = if ((Split-Path -LeafBase $shell) -eq 'dotnet') { Join-Path $PSHOME 'pwsh.dll' }
    & $shell @($prefix | Where-Object { $_ }) -NoProfile -NonInteractive -File (Get-RepositoryPath $Script) @Arguments
}
