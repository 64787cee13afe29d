@{
    Type    = 'VbDcmm.Paper.Evidence.TraceFrame'
    Columns = @(
        @{ Property = 'Name'; Width = 20; Left = $true }
        @{ Property = 'Frame'; Width = 8 }
        @{ Property = 'Time'; Width = 10; Format = '0.######' }
        @{ Property = 'Signal'; Width = 10; Format = 'G4' }
        @{ Property = 'Level'; Width = 5 }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'StateProbability'; Width = 16; Format = 'F3' }
    )
}
