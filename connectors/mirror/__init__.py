"""A copy of plans/ and reports/ in object storage."""
