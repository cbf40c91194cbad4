"""What several jobs load alike: buildings, sites, boring logs, earthquakes and online look-ups."""
