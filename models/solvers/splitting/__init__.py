"""Orders that no single truck can carry, cut into visits for the trucks that there are."""
