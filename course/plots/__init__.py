"""Figures in matplotlib. A function that draws one panel takes `ax=` and returns the axes."""

from course.lazy import lazy_exports

_EXPORTS = {
    "panels": "figure",
    "show": "figure",
    "acf": "lags",
    "pacf": "lags",
    "ccf": "lags",
    "lag_scatter": "lags",
    "periodogram": "frequency",
    "stems": "lags",
    "weights": "lags",
    "overview": "model",
    "roots": "model",
    "spectrum": "model",
    "diagnostics": "residuals",
    "series": "time",
    "components": "decomposition",
    "seasonal": "seasons",
    "search": "choosing",
    "origins": "choosing",
    "forecast": "prediction",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)
