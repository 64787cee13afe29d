@{
    Type    = 'VbDcmm.Results.Molecules.PhotonFit'
    Columns = @(
        @{ Property = 'Name'; Width = 18; Left = $true }
        @{ Property = 'Condition'; Width = 9; Left = $true }
        @{ Property = 'PhotonCount'; Width = 11 }
        @{ Property = 'Efficiency'; Width = 10; Format = 'F3' }
        @{ Property = 'TransitionCount'; Width = 15 }
        @{ Property = 'SwitchCount'; Width = 11 }
    )
}
