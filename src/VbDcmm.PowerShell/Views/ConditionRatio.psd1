@{
    Type    = 'VbDcmm.Search.Conditions.ConditionRatio'
    Columns = @(
        @{ Property = 'Condition'; Width = 15; Left = $true; Script = '"{0}/{1}" -f $_.Condition, $_.Reference' }
        @{ Property = 'Quantity'; Width = 11; Left = $true }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'From'; Width = 4 }
        @{ Property = 'To'; Width = 2 }
        @{
            Property = 'Ratio'; Width = 9
            Script = '$_.IsUpperLimit ? "<{0:G3}" -f $_.Upper : $_.IsLowerLimit ? ">{0:G3}" -f $_.Lower : ("{0:G3}{1}" -f $_.Ratio, ($_.Determined ? "" : "?"))'
        }
        @{ Property = 'Lower'; Width = 8; Format = 'G3' }
        @{ Property = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'PValue'; Width = 8; Format = 'G2' }
        @{ Property = 'FromLevel'; Width = 9; Format = 'G3' }
        @{ Property = 'ToLevel'; Width = 9; Format = 'G3' }
    )
}
