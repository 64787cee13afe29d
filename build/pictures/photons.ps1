# The pictures of docs/photons.md.
$samples.PhotonFit = {
    New-SyntheticTrace -Level 0.2, 0.8 -Rate (500, 500), (5000, 5000) -SwitchRate 50 -Seed 1 `
        -PhotonRate 2e5 -BurstTime 0.002 -BackgroundRate 1000 -TwoLasers -Duration 100 |
        Find-PhotonBurst -DualChannel | Where-Object { $_.Stoichiometry -gt 0.3 -and $_.Stoichiometry -lt 0.7 } | Measure-VbDcmmEnsemble
}

Add-Figure photon-efficiency.png { Get-Sample PhotonFit } @{ Kind = 'EfficiencyHistogram'; NoNotes = $true }
Add-Figure photon-burst.png { (Get-Sample PhotonFit).Bursts | Sort-Object PhotonCount | Select-Object -Last 1 } @{ Width = 180 }
Add-Figure photon-colours.png {
    Import-PhotonStream -LiteralPath (Get-DataPath instruments/folding/trj_DA12.mat) -AcceptorDetector 3 -SecondAcceptorDetector 1 | Measure-VbDcmmEnsemble
} @{ Kind = 'EfficiencyHistogram'; NoNotes = $true }
Add-Figure photon-dyes.png { Import-PhotonStream -LiteralPath (Get-DataPath instruments/photons/6A1.hdf5) }
Add-Figure photon-alternation.png { Import-PhotonStream -LiteralPath (Get-DataPath instruments/photons/6A1.hdf5) } @{ Kind = 'Alternation' }
