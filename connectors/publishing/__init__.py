"""Runs go into history/ whole, and plans/ follows from there."""
