"""The bundled series, and the reader for your own file."""

from course.lazy import lazy_exports

_EXPORTS = {
    "airline": "bundled",
    "dow_jones": "bundled",
    "lake_huron": "bundled",
    "overshorts": "bundled",
    "read_series": "reader",
    "recruitment": "bundled",
    "sunspots": "bundled",
    "varve": "bundled",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)
