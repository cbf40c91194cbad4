"""Where each row of a table stands, and on what ground."""
