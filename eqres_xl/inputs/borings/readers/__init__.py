"""The readers of boring logs."""
