@{
    Type    = 'VbDcmm.Traces.PhotonStream'
    Columns = @(
        @{ Property = 'Name'; Width = 22; Left = $true }
        @{ Property = 'Condition'; Width = 9; Left = $true }
        @{ Property = 'PhotonCount'; Width = 11 }
        @{ Property = 'Duration'; Width = 9; Format = 'G4' }
        @{ Property = 'Efficiency'; Width = 10; Format = 'F3' }
        @{ Property = 'Stoichiometry'; Width = 13; Format = 'F3' }
    )
}
