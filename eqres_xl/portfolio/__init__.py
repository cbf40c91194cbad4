"""Portfolio engine: correlation, risk curves and damage counts."""
