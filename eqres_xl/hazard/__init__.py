"""Hazard engine: curves, ground-motion models, sources, catalogues and conditional hazard."""
