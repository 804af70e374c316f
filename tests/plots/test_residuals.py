import matplotlib.pyplot as plt
import numpy as np
from numpy.testing import assert_allclose
from scipy.stats import norm
from statsmodels.stats.diagnostic import acorr_ljungbox

from course import data, fit, plots


def test_the_four_panels_show_the_residuals():
    f = fit(data.lake_huron(), (1, 0, 1))
    z = f.residuals / np.sqrt(f.model.sigma2)
    figure = plots.diagnostics(f, lags=12)
    path, correlations, normal, portmanteau = figure.axes
    assert_allclose(path.lines[0].get_xydata(), np.column_stack([np.arange(1875, 1973), z]))
    assert correlations.get_xlim() == (0.5, 12.5)
    assert_allclose(norm.cdf(normal.lines[-1].get_xdata()), (np.arange(98) + 0.5) / 98)
    assert_allclose(normal.lines[-1].get_ydata(), np.sort(z))
    peer = acorr_ljungbox(z, range(3, 13), model_df=2)
    assert_allclose(portmanteau.lines[0].get_data(), [peer.index, peer["lb_pvalue"]])
    assert all(ax.get_xlabel() and ax.get_ylabel() for ax in figure.axes)
    plt.close(figure)
