"""The analyst's views over history/."""
