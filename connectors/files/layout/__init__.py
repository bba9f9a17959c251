"""Where the header, the data and each column lie in a grid."""
