"""The published trips as they now stand, from the day's records and word of late trucks."""
