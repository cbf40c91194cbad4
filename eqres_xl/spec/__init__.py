"""Declarations that every layer shares: wording, units, columns, constants and the shape of results."""
