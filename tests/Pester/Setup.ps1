# Dot-source this in BeforeAll, and in BeforeDiscovery where a test needs -Skip:$noShared.
$root = Split-Path -Parent (Split-Path -Parent $PSScriptRoot)
$shared = Join-Path (Split-Path -Parent $root) 'shared'
$noShared = -not (Test-Path -LiteralPath $shared) -and -not $env:CI
if ($noShared) { Write-Warning '../shared is absent: tests on the public data are skipped.' }
Import-Module (Join-Path $root 'VbDcmm.psd1')

# The command line that starts another PowerShell like this one.
$shell = @([Environment]::ProcessPath; if ((Split-Path -LeafBase ([Environment]::ProcessPath)) -eq 'dotnet') { Join-Path $PSHOME 'pwsh.dll' }; '-NoProfile'; '-NonInteractive')

function Invoke-NewShell([string] $Script) {
    & $shell[0] @($shell | Select-Object -Skip 1) -OutputFormat Text -EncodedCommand ([Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes($Script)))
}
