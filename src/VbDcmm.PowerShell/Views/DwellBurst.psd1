@{
    Type    = 'VbDcmm.Results.DwellBurst'
    Columns = @(
        @{ Property = 'Name'; Width = 14; Left = $true }
        @{ Property = 'Group'; Width = 5 }
        @{ Property = 'Start'; Width = 10; Format = '0.#####' }
        @{ Property = 'Duration'; Width = 9; Format = '0.######' }
        @{ Property = 'OpeningCount'; Width = 12 }
        @{ Property = 'OpenProbability'; Width = 15; Format = 'F3' }
        @{ Property = 'Censored'; Width = 8 }
    )
}
