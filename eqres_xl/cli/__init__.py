"""The `eqres` command."""
