@{
    Type    = 'VbDcmm.Landscapes.ArrowClustering'
    Columns = @(
        @{ Property = 'Condition'; Width = 12; Left = $true }
        @{ Property = 'ArrowCount'; Width = 10 }
        @{ Property = 'ClusterCount'; Width = 12 }
        @{ Property = 'D'; Width = 7; Format = 'F3' }
        @{ Property = 'Stability'; Width = 9; Format = 'F2' }
        @{ Property = 'SetAside'; Width = 12; Script = '$_.SetAside.ToString()' }
        @{ Property = 'Incomparable'; Width = 12; Script = '$_.Incomparable.ToString()' }
    )
}
