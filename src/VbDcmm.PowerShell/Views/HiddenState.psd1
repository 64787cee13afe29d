@{
    Type    = 'VbDcmm.Paper.Evidence.HiddenState'
    Columns = @(
        @{ Property = 'Name'; Width = 14; Left = $true }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Occupancy'; Width = 9; Format = 'F3' }
        @{ Property = 'Lifetime'; Width = 9; Format = 'G4' }
        @{ Property = 'LifetimeLower'; Label = 'Lower'; Width = 8; Format = 'G3' }
        @{ Property = 'LifetimeUpper'; Label = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'Unit'; Width = 5; Left = $true }
        @{ Property = 'VisitCount'; Width = 10 }
        @{ Property = 'LevelShares'; Width = 23; Left = $true; Script = '$_.LevelShares.ForEach({ $_.ToString(''F3'') }) -join '' ''' }
    )
}
