"""Interactive figures for JupyterLab. Where no kernel runs, each shows as a picture."""

from course.lazy import lazy_exports

_EXPORTS: dict[str, str] = {
    "ForecastExplorer": "forecast_explorer",
    "DifferencingExplorer": "differencing",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)
