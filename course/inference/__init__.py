"""A course on ARMA time series."""
