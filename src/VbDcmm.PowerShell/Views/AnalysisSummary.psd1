@{
    Type    = 'VbDcmm.Analysis.AnalysisSummary'
    Columns = @(
        @{ Property = 'TraceCount'; Width = 10 }
        @{ Property = 'DisorderedCount'; Width = 15 }
        @{ Property = 'Verdict'; Width = 10; Left = $true }
        @{ Property = 'BasinCount'; Width = 10 }
        @{ Property = 'ErrorCount'; Width = 10 }
        @{ Property = 'OutputPath'; Width = 20; Left = $true }
        @{ Property = 'ClusterCount'; Width = 12 }
    )
}
