@{
    Type    = 'VbDcmm.Analysis.AnalysisSummary'
    Columns = @(
        @{ Property = 'TraceCount'; Width = 10 }
        @{ Property = 'DisorderedCount'; Width = 15 }
        @{ Property = 'ArrowCount'; Width = 10 }
        @{ Property = 'ClusterCount'; Width = 12 }
        @{ Property = 'BasinCount'; Width = 10 }
        @{ Property = 'ErrorCount'; Width = 10 }
        @{ Property = 'OutputPath'; Width = 26; Left = $true }
    )
}
