"""Building engine: fragility, event tree, loss metrics, downtime and response analysis.

Money is in million yen, motion is surface PGV in cm/s (PGA in cm/s² for a curve in PGA), and rates are per
year. In shapes, n is the number of buildings, and 5 is that of `inventory.COMPONENTS`.

"The EQRES paper" is 淵上・星野, 地震リスク評価プログラムEQRESの開発. It does not number its equations, so it
is cited by section.
"""
