"""Interactive figures for JupyterLab. Where no kernel runs, each shows as a picture."""

from course.lazy import lazy_exports

_EXPORTS: dict[str, str] = {
    "RootExplorer": "root_explorer",
    "AR2Triangle": "ar2_triangle",
    "Correlogram": "correlogram",
    "GuessTheModel": "guess_the_model",
    "BootstrapExplorer": "bootstrap_explorer",
    "GaussNewtonExplorer": "gauss_newton_explorer",
    "LikelihoodExplorer": "likelihood_explorer",
    "ForecastExplorer": "forecast_explorer",
    "DifferencingExplorer": "differencing",
    "SeasonalExplorer": "seasonal_explorer",
    "SmoothingExplorer": "smoothing_explorer",
    "PeriodogramExplorer": "periodogram_explorer",
    "KalmanExplorer": "kalman_explorer",
    "GarchExplorer": "garch_explorer",
    "SpuriousRegression": "spurious_regression",
}

__getattr__, __dir__, __all__ = lazy_exports(__name__, _EXPORTS)
