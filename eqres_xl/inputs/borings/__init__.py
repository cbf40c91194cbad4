"""Boring logs, and all that follows from them, for the ground job and the jobs for buildings."""
