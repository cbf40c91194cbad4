"""Fragility from the nonlinear response of a lumped-mass shear model."""
