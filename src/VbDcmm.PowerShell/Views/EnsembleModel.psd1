@{
    Type    = 'VbDcmm.Search.States.EnsembleModel'
    Columns = @(
        @{ Property = 'StateCount'; Width = 10 }
        @{ Property = 'LevelCount'; Width = 10 }
        @{ Property = 'Exposure'; Width = 8; Left = $true }
        @{ Property = 'Switching'; Width = 9; Left = $true }
        @{ Property = 'RateModel'; Width = 9; Left = $true }
        @{ Property = 'Evidence'; Width = 11; Format = 'F1' }
        @{ Property = 'Chosen'; Width = 6 }
        @{ Property = 'PassedOver'; Width = 28; Left = $true }
    )
}
