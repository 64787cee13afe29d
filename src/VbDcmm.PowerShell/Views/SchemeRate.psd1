@{
    Type    = 'VbDcmm.Search.Schemes.SchemeRate'
    Columns = @(
        @{ Property = 'Name'; Width = 14; Left = $true }
        @{ Property = 'Condition'; Width = 13; Left = $true }
        @{ Property = 'From'; Width = 5; Left = $true }
        @{ Property = 'To'; Width = 5; Left = $true }
        @{ Property = 'Rate'; Width = 9; Format = 'G4' }
        @{ Property = 'Lower'; Width = 9; Format = 'G4' }
        @{ Property = 'Upper'; Width = 9; Format = 'G4' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
    )
}
