@{
    Type    = 'VbDcmm.Paper.Landscapes.LandscapeBasin'
    Columns = @(
        @{ Property = 'Condition'; Width = 10; Left = $true }
        @{ Property = 'Basin'; Width = 5 }
        @{ Property = 'Rate'; Width = 24; Left = $true; RatesOf = 'Transitions' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'Occupancy'; Width = 9; Format = 'F3' }
        @{ Property = 'FreeEnergy'; Width = 10; Format = 'F2' }
        @{ Property = 'Lifetime'; Width = 9; Format = 'G4' }
        @{ Property = 'TraceCount'; Width = 10 }
    )
}
