"""The verification report: one page of typeset formulas, verdicts and figures."""
