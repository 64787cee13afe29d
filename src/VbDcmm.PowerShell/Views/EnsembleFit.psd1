@{
    Type    = 'VbDcmm.Search.States.EnsembleFit'
    Columns = @(
        @{ Property = 'Condition'; Width = 12; Left = $true }
        @{ Property = 'Verdict'; Width = 10; Left = $true }
        @{ Property = 'TraceCount'; Width = 10 }
        @{ Property = 'StateCount'; Width = 10 }
        @{ Property = 'LevelCount'; Width = 10 }
        @{ Property = 'EvidenceGain'; Width = 12; Format = 'F1' }
        @{ Property = 'Switching'; Width = 9; Left = $true }
        @{ Property = 'RateModel'; Width = 9; Left = $true }
        @{ Property = 'Exposure'; Width = 8; Left = $true }
    )
}
