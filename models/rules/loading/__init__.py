"""What goes into each compartment of a trip, and which stop it serves."""
