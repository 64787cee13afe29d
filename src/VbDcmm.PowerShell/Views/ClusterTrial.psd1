@{
    Type    = 'VbDcmm.Paper.Landscapes.ClusterTrial'
    Columns = @(
        @{ Property = 'ClusterCount'; Width = 12 }
        @{ Property = 'D'; Width = 7; Format = 'F3' }
        @{ Property = 'SmallestCluster'; Width = 15 }
        @{ Property = 'Separation'; Width = 10; Format = 'F2' }
        @{ Property = 'Resolution'; Width = 10; Format = 'F1' }
        @{ Property = 'Verdict'; Width = 12; Left = $true }
    )
}
