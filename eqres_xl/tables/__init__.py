"""Users' tables in, validated inputs out: one reader for files, Excel ranges and data frames."""
