select min(loaded_at_utc) from loads
