@{
    Type    = 'VbDcmm.Results.DwellTime'
    Columns = @(
        @{ Property = 'Name'; Width = 21; Left = $true }
        @{ Property = 'Level'; Width = 5 }
        @{ Property = 'NextLevel'; Width = 9 }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Start'; Width = 10; Format = '0.######' }
        @{ Property = 'Duration'; Width = 10; Format = '0.######' }
        @{ Property = 'Unit'; Width = 5; Left = $true }
        @{ Property = 'Censored'; Width = 8 }
    )
}
