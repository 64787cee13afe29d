@{
    Type    = 'VbDcmm.Paper.Landscapes.ArrowCluster'
    Columns = @(
        @{ Property = 'Condition'; Width = 12; Left = $true }
        @{ Property = 'Cluster'; Width = 7 }
        @{ Property = 'ArrowCount'; Label = 'Arrows'; Width = 6 }
        @{ Property = 'BeforeRate'; Width = 21; Left = $true; RatesOf = 'Transitions' }
        @{ Property = 'AfterRate'; Width = 21; Left = $true; RatesOf = 'Transitions' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'Partner'; Width = 7 }
    )
}
