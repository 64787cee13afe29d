@{
    Type    = 'VbDcmm.Landscapes.ArrowCluster'
    Columns = @(
        @{ Property = 'Condition'; Width = 9; Left = $true }
        @{ Property = 'Cluster'; Width = 7 }
        @{ Property = 'Partner'; Width = 7 }
        @{ Property = 'ArrowCount'; Width = 10 }
        @{ Property = 'BeforeRate'; Width = 17; Left = $true; Script = '$_.BeforeRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'AfterRate'; Width = 17; Left = $true; Script = '$_.AfterRate.ToArray().ForEach({ $_.ToString(''G3'') }) -join '' ''' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
    )
}
