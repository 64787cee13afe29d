@{
    Type    = 'VbDcmm.Paper.Landscapes.LandscapePath'
    Columns = @(
        @{ Property = 'Condition'; Width = 9; Left = $true }
        @{ Property = 'From'; Width = 4 }
        @{ Property = 'To'; Width = 2 }
        @{ Property = 'Reversible'; Width = 10 }
        @{ Property = 'ForwardCount'; Width = 12 }
        @{ Property = 'BackwardCount'; Width = 13 }
        @{ Property = 'ForwardRate'; Width = 11; Format = 'G3' }
        @{ Property = 'BackwardRate'; Width = 12; Format = 'G3' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'PValue'; Width = 8; Format = 'G2' }
    )
}
