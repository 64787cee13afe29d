@{
    Type    = 'VbDcmm.Landscapes.KineticArrow'
    Columns = @(
        @{ Property = 'Name'; Width = 22; Left = $true }
        @{ Property = 'FromState'; Width = 9 }
        @{ Property = 'ToState'; Width = 7 }
        @{ Property = 'SwitchCount'; Width = 11 }
        @{ Property = 'BeforeRate'; Width = 18; Left = $true; Script = '$_.BeforeRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'AfterRate'; Width = 18; Left = $true; Script = '$_.AfterRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
    )
}
