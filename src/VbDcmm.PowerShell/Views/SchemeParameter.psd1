@{
    Type    = 'VbDcmm.Search.Schemes.SchemeParameter'
    Columns = @(
        @{ Property = 'Name'; Width = 26; Left = $true }
        @{ Property = 'Value'; Width = 11; Format = 'G4' }
        @{ Property = 'Lower'; Width = 11; Format = 'G4' }
        @{ Property = 'Upper'; Width = 11; Format = 'G4' }
        @{ Property = 'Determined'; Width = 10; Left = $true }
        @{ Property = 'Fixed'; Width = 5; Left = $true }
    )
}
