@{
    Type    = 'VbDcmm.Traces.DwellList'
    Columns = @(
        @{ Property = 'Name'; Width = 16; Left = $true }
        @{ Property = 'Condition'; Width = 10; Left = $true }
        @{ Property = 'DwellCount'; Width = 10 }
        @{ Property = 'GroupCount'; Width = 10 }
        @{ Property = 'DeadTime'; Width = 8; Format = 'G3' }
        @{ Property = 'OpenProbability'; Width = 15; Format = 'G3' }
        @{ Property = 'Variables'; Width = 16; Left = $true }
    )
}
