"""The bundled series, and the reader for your own file."""

from course.lazy import lazy_exports

_EXPORTS = {
    "airline": "bundled",
    "births": "bundled",
    "co2": "bundled",
    "dow_jones": "bundled",
    "drivers": "bundled",
    "electricity": "bundled",
    "gdp": "bundled",
    "lake_huron": "bundled",
    "nile": "bundled",
    "oil": "bundled",
    "overshorts": "bundled",
    "read_series": "reader",
    "recruitment": "bundled",
    "retail_jobs": "bundled",
    "soi": "bundled",
    "sunspots": "bundled",
    "temperature": "bundled",
    "varve": "bundled",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)
