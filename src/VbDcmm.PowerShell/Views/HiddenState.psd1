@{
    Type    = 'VbDcmm.Checks.HiddenState'
    Columns = @(
        @{ Property = 'Name'; Width = 22; Left = $true }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Occupancy'; Width = 9; Format = 'F3' }
        @{ Property = 'Lifetime'; Width = 9; Format = 'G4' }
        @{ Property = 'Unit'; Width = 5; Left = $true }
        @{ Property = 'VisitCount'; Width = 10 }
        @{ Property = 'LevelShares'; Width = 30; Left = $true; Script = '$_.LevelShares.ForEach({ $_.ToString(''F3'') }) -join '' ''' }
    )
}
