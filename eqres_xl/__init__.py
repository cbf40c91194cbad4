"""Earthquake risk for buildings."""

__version__ = "0.1.0"
