"""The turns that given duties take at the loading bays."""
