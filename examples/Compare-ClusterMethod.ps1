# Do the three clustering methods find the same paths? Pipe in fits. Centres are apparent rates.
Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$WarningPreference = 'SilentlyContinue'
$fits = @($input)
foreach ($method in 'KMeans', 'KMedians', 'AffinityPropagation') {
    foreach ($landscape in $fits | Group-KineticArrow -Method $method -Resamples 100 | Get-EnergyLandscape) {
        $centres = @($landscape.Basins | ForEach-Object { $_.CenterRate.ToArray().ForEach({ $_.ToString('G2') }) -join ' ' })
        $landscape.Paths | Select-Object Condition, @{ Name = 'Method'; Expression = { $method } },
        @{ Name = 'ClusterCount'; Expression = { $landscape.Clustering.ClusterCount } }, @{ Name = 'Stability'; Expression = { $landscape.Clustering.Stability } },
        @{ Name = 'From'; Expression = { $centres[$_.From - 1] } }, @{ Name = 'To'; Expression = { $centres[$_.To - 1] } }, ForwardCount, BackwardCount, PValue, Reversible
    }
}
