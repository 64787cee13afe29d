# Runs the tests of damaged files and of round trips for many more rounds than Unit does.
param()

$env:VBDCMM_FUZZ_SCALE = '100'
try {
    $tests = 'Formats.FuzzTests', 'RandomMeaningTests', 'Formats.RoundTripTests', 'ResultFileTests', 'PhotonFileTests',
        'Schemes.DwellListTests', 'Schemes.KineticSchemeTests'
    & (Join-Path $PSScriptRoot 'Unit.ps1') -Filter ($tests -join '|')
}
finally {
    $env:VBDCMM_FUZZ_SCALE = $null
}
