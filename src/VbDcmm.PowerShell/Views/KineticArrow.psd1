@{
    Type    = 'VbDcmm.Landscapes.KineticArrow'
    Columns = @(
        @{ Property = 'Name'; Width = 20; Left = $true }
        @{ Property = 'FromState'; Width = 9 }
        @{ Property = 'ToState'; Width = 7 }
        @{ Property = 'BeforeRate'; Width = 16; Left = $true; Script = '$_.BeforeRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'AfterRate'; Width = 16; Left = $true; Script = '$_.AfterRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'SwitchCount'; Width = 11 }
    )
}
