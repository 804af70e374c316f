"""Run a notebook's cells in a process of their own, and get plain data back.

Three processes take part. The `supervisor` enforces the limits from outside. It starts one
`launcher` with a clean environment, which imports the scientific libraries once. For each notebook
the launcher starts a child, which runs `session` and appends JSON lines to a journal file.
"""
