"""What all stored data relies on: durable writes, taking turns, and the format's version."""
