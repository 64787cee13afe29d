@{
    Type    = 'VbDcmm.Results.Molecules.PhotonRow'
    Columns = @(
        @{ Property = 'Name'; Width = 18; Left = $true }
        @{ Property = 'Photon'; Width = 9 }
        @{ Property = 'Time'; Width = 13; Format = 'F7' }
        @{ Property = 'Channel'; Width = 14; Left = $true }
        @{ Property = 'Level'; Width = 5 }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Probability'; Width = 11; Format = 'F3' }
    )
}
