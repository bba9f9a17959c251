"""Why no truck can serve an order."""
