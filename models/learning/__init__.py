"""The times that deliveries and loadings show. No solver imports this."""
