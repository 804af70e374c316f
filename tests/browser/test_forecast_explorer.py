import pytest

CODE = "from course import ARMA, widgets\nw = widgets.ForecastExplorer(ARMA(phi=[0.5]), {})\nw"


def test_the_forecast_follows_the_handles_and_the_sliders(lab):
    ui = lab.show(CODE.format("range(1, 41)"))  # x_t = t, so P_n X_{n+h} = φ^h n
    ui.drag("origin", 16, 0)
    ui.drag("horizon", 19, 0, touch=True)
    assert lab.value("w.forecast.mean") == [8, 4, 2]
    assert "= 8.00 ± 1.96" in ui.status and "= 2.00 ± 2.25" in ui.status
    ui.press("origin", "ArrowRight", "ArrowRight")
    ui.type("φ₁", -0.5)
    assert ui.position("horizon")[0] == 21
    assert lab.value("w.forecast.mean") == [-9, 4.5, -2.25]
    ui.click("Reset")
    assert "= 20.00 ± 1.96" in ui.status


def test_presets_and_the_truncated_forecast(lab):
    ui = lab.show(CODE.format(None))
    ui.choose("Recruitment")
    assert ui.position("origin")[0] == 429
    assert lab.value("w.model.phi") == pytest.approx([1.331587, -0.444545], abs=1e-6)
    ui.choose("MA(1)")
    ui.click("truncated")
    ui.drag("origin", 1, 0)
    x1 = lab.value("w.series[0]")
    assert lab.value("w.forecast.mean[0]") == pytest.approx(0.8 / 1.64 * x1)
    assert f"truncated forecast is {0.8 * x1:.4g}" in ui.status
    assert f"standard error {(1 + 0.8**4) ** 0.5:.4g}" in ui.status
