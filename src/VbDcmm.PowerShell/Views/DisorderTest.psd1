@{
    Type    = 'VbDcmm.Paper.Gibbs.DisorderTest'
    Columns = @(
        @{ Property = 'Name'; Width = 22; Left = $true }
        @{ Property = 'StateCount'; Width = 10 }
        @{ Property = 'EvidenceGain'; Width = 12; Format = 'F2' }
        @{ Property = 'PValue'; Width = 9; Format = 'G3' }
        @{ Property = 'SimulationCount'; Width = 15 }
    )
}
