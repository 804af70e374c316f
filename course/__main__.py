"""`python -m course` is `arma-course`."""

from course.cli import main

if __name__ == "__main__":
    main(prog_name="arma-course")
