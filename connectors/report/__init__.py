"""A day's dispatch report: a web page, a workbook and GeoJSON, from the published tables."""
