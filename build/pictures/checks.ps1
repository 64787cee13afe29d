# docs/checks.md and docs/conditions.md.
Add-Figure checks.png {
    Get-Sample HDna | Measure-VbDcmmEnsemble -MaxStateCount 1 -RateModel Shared | Test-VbDcmmModel | Where-Object Check -NE Autocorrelation
} @{ Width = 180; NoNotes = $true }
Add-Figure salt-series.png {
    $traces = foreach ($take in Get-ChildItem -LiteralPath (Get-DataPath hdna-26mM), (Get-DataPath hdna)) {
        Import-TimeTrace $take -FrameTime 0.1 -Condition $take.Name.Split()[0] -Replicate $take.Name
    }
    $traces | Compare-VbDcmmCondition -StateCount 1
} @{ Width = 150 }
Add-Figure temperature-series.png {
    $file = Get-DataPath instruments/temperature/RC_Phe_l1l9_100ms.hdf5
    $traces = foreach ($kelvin in 298, 301, 304, 307, 310) { Import-TimeTrace $file -Dataset $kelvin -FrameTime 0.1 -Condition "$kelvin K" }
    $traces | Compare-VbDcmmCondition -StateCount 1
} @{ Width = 150 }
Add-Figure eyring.png {
    $file = Get-DataPath instruments/temperature/RC_Phe_l1l9_100ms.hdf5
    $traces = foreach ($kelvin in 298, 301, 304, 307, 310) { Import-TimeTrace $file -Dataset $kelvin -FrameTime 0.1 -Variable @{ T = $kelvin } }
    $steps = 'Low > High : up * T * exp(-a * (1/T - 1/304))', 'High > Low : down * T * exp(-b * (1/T - 1/304))'
    $traces | Measure-KineticScheme (New-KineticScheme $steps -Variable T)
} @{ Kind = 'RateDependence'; NoNotes = $true }
