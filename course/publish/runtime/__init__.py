"""Python for the reader's browser: fetched by pip and npm, compiled once, and kept in a cache."""
