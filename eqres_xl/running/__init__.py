"""How any job is declared and run. Nothing here knows a particular job."""
