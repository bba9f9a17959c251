"""The geometry of the report's drawings. The templates turn it into SVG."""
