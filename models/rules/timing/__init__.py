"""When a duty loads, drives, waits and rests."""
