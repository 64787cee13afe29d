@{
    Type    = 'VbDcmm.Kinetics.Schemes.KineticScheme'
    Columns = @(
        @{ Property = 'Name'; Width = 20; Left = $true }
        @{ Property = 'NodeCount'; Width = 9 }
        @{ Property = 'LevelCount'; Width = 10 }
        @{ Property = 'FreeCount'; Width = 9 }
        @{ Property = 'Parameters'; Width = 27; Left = $true }
    )
}
