"""Hazard engine: curves, ground-motion models, sources, catalogues and conditional hazard.

Positions are in degrees, distances and depths in km, and rates per year. A motion or a level is PGV in cm/s
or PGA in cm/s², whichever the ground-motion model or the hazard curve is in.

"The BCP paper" is BCP策定のための地震ハザードマップの作成.
"""
