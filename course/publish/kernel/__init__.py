"""What answers a page from inside the reader's browser, in place of Jupyter's kernel."""
