"""The `arma-course` command."""
