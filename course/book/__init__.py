"""The numbers that the books print, and the check that sets ours beside them."""

from course.book.catalogue import printed
from course.book.comparison import Mismatch, check

__all__ = ["Mismatch", "check", "printed"]
