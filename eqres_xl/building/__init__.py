"""Building engine: fragility, event tree, loss metrics, downtime and response analysis."""
