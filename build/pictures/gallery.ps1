# The gallery in docs/gallery.md.
$molecule = { Get-Sample HDna | Where-Object Name -Like '*Take1/single307HMM44path' | Measure-VbDcmmEvidence -MaxStateCount 3 }
$fits = { Get-Sample HDnaFits }
$ensemble = { Get-Sample Level3Ensemble }

Add-Figure trace.png $molecule @{ Width = 180 }
Add-Figure signal-histogram.png $fits @{ Kind = 'SignalHistogram'; XRange = -0.3, 1.3 }
Add-Figure transition-density.png $fits @{ Kind = 'TransitionDensity' }
Add-Figure signal-over-time.png $fits @{ Kind = 'SignalOverTime'; NoNotes = $true }
Add-Figure signal-aligned.png $fits @{ Kind = 'SignalOverTime'; AlignOn = 2, 1; TimeRange = -1, 2; NoNotes = $true }
Add-Figure occupancy.png $ensemble @{ Kind = 'Occupancy'; Width = 180 }
Add-Figure dwell-time.png $ensemble @{ Kind = 'DwellTime'; Width = 180 }
Add-Figure resimulation.png $fits @{ Kind = 'Resimulation'; Width = 180; Height = 65 }
Add-Figure phi20.png $fits @{ Kind = 'Phi20'; Width = 180; Height = 60 }
Add-Figure rates-ensemble.png $ensemble @{ NoNotes = $true }
Add-Figure rates-traces.png $fits @{ Kind = 'Rates'; NoNotes = $true }
Add-Figure rate-scatter.png $fits @{ Kind = 'RateScatter'; Width = 180 }
Add-Figure evidence-trace.png $molecule @{ Kind = 'Evidence' }
Add-Figure level-peaks.png { Get-Sample HDna | Measure-VbDcmmEnsemble -MaxStateCount 1 } @{ Kind = 'Levels'; NoNotes = $true }
Add-Figure evidence-ensemble.png $ensemble @{ Kind = 'Evidence'; NoNotes = $true }
Add-Figure state-count.png $fits @{ Kind = 'StateCount' }
Add-Figure reliability.png $fits @{ Kind = 'Reliability' }
Add-Figure cluster-count.png $fits @{ Kind = 'ClusterCount' }
Add-Figure kinetic-arrow.png $fits @{ Kind = 'KineticArrow' }
Add-Figure cluster-plane.png $fits @{ Kind = 'ClusterPlane'; Width = 180 }
Add-Figure landscape.png $fits @{ Kind = 'Landscape'; Width = 180 }
