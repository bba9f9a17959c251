"""Measurements behind docs/benchmarks.md. Each module runs with `python -m benchmarks.NAME`."""
