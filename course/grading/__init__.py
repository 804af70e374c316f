"""Run a class's notebooks and write grades, feedback and gradebooks.

The interface is the command line and the files that it writes. The Python names in this package
may change between releases. docs/development.md says how its files fit together.
"""
