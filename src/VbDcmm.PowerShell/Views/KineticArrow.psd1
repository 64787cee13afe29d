@{
    Type    = 'VbDcmm.Paper.Landscapes.KineticArrow'
    Columns = @(
        @{ Property = 'Name'; Width = 19; Left = $true }
        @{ Property = 'FromState'; Label = 'From'; Width = 4 }
        @{ Property = 'ToState'; Label = 'To'; Width = 2 }
        @{ Property = 'BeforeRate'; Width = 21; Left = $true; RatesOf = 'Transitions' }
        @{ Property = 'AfterRate'; Width = 21; Left = $true; RatesOf = 'Transitions' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'SwitchCount'; Width = 11 }
    )
}
