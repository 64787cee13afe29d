@{
    Type    = 'VbDcmm.Paper.Landscapes.Landscape'
    Columns = @(
        @{ Property = 'Condition'; Width = 10; Left = $true }
        @{ Property = 'Clear'; Width = 5 }
        @{ Property = 'BasinCount'; Width = 10 }
        @{ Property = 'PathCount'; Width = 9 }
        @{ Property = 'Hub'; Width = 3 }
        @{ Property = 'Reversible'; Width = 10 }
        @{ Property = 'TraceCount'; Width = 10 }
        @{ Property = 'StraySwitchCount'; Width = 16 }
    )
}
