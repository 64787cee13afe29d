# Runs the tests of damaged files and of round trips for many more rounds than Unit does.
param()

$env:VBDCMM_FUZZ_SCALE = '100'
try {
<<<<<<< HEAD
    & (Join-Path $PSScriptRoot 'Unit.ps1') -Filter 'Formats.FuzzTests|Formats.RoundTripTests|ResultFileTests|PhotonFileTests'
=======
    & (Join-Path $PSScriptRoot 'Unit.ps1') -Filter 'Formats.FuzzTests|Schemes.DwellListTests|Schemes.KineticSchemeTests|Formats.RoundTripTests|ResultFileTests'
>>>>>>> 47162c0 (Fit users' kinetic schemes to dwell lists, with missed events)
}
finally {
    $env:VBDCMM_FUZZ_SCALE = $null
}
