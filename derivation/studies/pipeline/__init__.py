"""What every study shares: plan, run, tabulate, fit, judge and deliver."""
