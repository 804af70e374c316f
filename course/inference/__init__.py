"""What data imply: sample moments, estimators, the bootstrap, order selection and diagnostics."""
