# Dot-source this in BeforeAll, and in BeforeDiscovery where a test needs -Skip:$noShared.
$root = Split-Path -Parent (Split-Path -Parent $PSScriptRoot)
$shared = Join-Path (Split-Path -Parent $root) 'shared'
$noShared = -not (Test-Path -LiteralPath $shared) -and -not $env:CI
if ($noShared) { Write-Warning '../shared is absent: tests on the public data are skipped.' }
Import-Module (Join-Path $root 'VbDcmm.psd1')
