"""Tops up the orders that have a range, once the routes are chosen for their least litres."""
