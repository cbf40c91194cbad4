"""The ground at a boring: shear-wave velocity, the ground period and liquefaction."""
