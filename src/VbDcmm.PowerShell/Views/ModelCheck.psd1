@{
    Type    = 'VbDcmm.Checks.ModelCheck'
    Columns = @(
        @{ Property = 'Name'; Width = 13; Left = $true }
        @{ Property = 'Check'; Width = 20; Left = $true }
        @{ Property = 'Measured'; Width = 8; Format = 'F3' }
        @{ Property = 'Expected'; Width = 8; Format = 'F3' }
        @{ Property = 'Tolerance'; Width = 9; Format = 'F3' }
        @{ Property = 'PValue'; Width = 8; Format = 'G2' }
        @{ Property = 'Passed'; Width = 6 }
    )
}
