@{
    Type    = 'VbDcmm.Search.Conditions.ConditionRatio'
    Columns = @(
        @{ Property = 'Condition'; Width = 9; Left = $true }
        @{ Property = 'Reference'; Width = 9; Left = $true }
        @{ Property = 'Quantity'; Width = 10; Left = $true }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'From'; Width = 4 }
        @{ Property = 'To'; Width = 2 }
        @{ Property = 'Ratio'; Width = 7; Script = '"{0:G3}{1}" -f $_.Ratio, ($_.Determined ? "" : "?")' }
        @{ Property = 'Lower'; Width = 8; Format = 'G3' }
        @{ Property = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'PValue'; Width = 8; Format = 'G2' }
    )
}
