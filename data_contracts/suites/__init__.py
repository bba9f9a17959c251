"""The contracts, as data. The columns that they read are prepared in `data_contracts.rows`."""
