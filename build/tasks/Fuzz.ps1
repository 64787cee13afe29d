# Runs the tests of damaged files and of round trips for many more rounds than Unit does.
param()

$env:VBDCMM_FUZZ_SCALE = '100'
try {
    & (Join-Path $PSScriptRoot 'Unit.ps1') -Filter 'Formats.FuzzTests|Formats.RoundTripTests|ResultFileTests|PhotonFileTests'
}
finally {
    $env:VBDCMM_FUZZ_SCALE = $null
}
