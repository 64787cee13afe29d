@{
    Type    = 'VbDcmm.Paper.Landscapes.ArrowClustering'
    Columns = @(
        @{ Property = 'Condition'; Width = 13; Left = $true }
        @{ Property = 'ArrowCount'; Width = 10 }
        @{ Property = 'ClusterCount'; Width = 12 }
        @{ Property = 'Stability'; Width = 9; Format = 'F2' }
        @{ Property = 'PaperClusterCount'; Width = 17 }
        @{ Property = 'PaperStability'; Width = 14; Format = 'F2' }
        @{ Property = 'D'; Width = 7; Format = 'F3' }
        @{ Property = 'SetAside'; Width = 10; Script = '$_.SetAside.ToString()' }
    )
}
