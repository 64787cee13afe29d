@{
    Type    = 'VbDcmm.Search.Schemes.SchemeFit'
    Columns = @(
        @{ Property = 'Name'; Width = 27; Left = $true }
        @{ Property = 'FreeCount'; Width = 9 }
        @{ Property = 'LogLikelihood'; Width = 13; Format = 'F2' }
        @{ Property = 'EvidenceGap'; Width = 11; Format = 'F1' }
        @{ Property = 'Tied'; Width = 5; Left = $true }
        @{ Property = 'Adequate'; Width = 8; Left = $true }
    )
}
