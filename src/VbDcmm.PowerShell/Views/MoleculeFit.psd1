@{
    Type    = 'VbDcmm.Results.Molecules.MoleculeFit'
    Columns = @(
        @{ Property = 'Name'; Width = 30; Left = $true }
        @{ Property = 'Condition'; Width = 16; Left = $true }
        @{ Property = 'SwitchCount'; Width = 11 }
    )
}
