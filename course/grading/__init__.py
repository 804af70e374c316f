"""Run a class's notebooks and write grades, feedback and gradebooks.

The interface is the command line (`arma-course check`, `grade`, `gradescope` and `nbgrader`) and
the files that it writes. The Python names in this package may change between releases.
"""
