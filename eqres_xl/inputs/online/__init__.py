"""Look-ups of towns and at J-SHIS. `client` is the only module that opens a connection."""
