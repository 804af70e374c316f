SHOW = "from course import widgets\nw = widgets.SmoothingExplorer()\nw"


def test_the_weights_move_the_roots_and_the_button_finds_the_best(lab):
    widget = lab.show(SHOW)
    assert "Invertible" in widget.status
    widget.type("season γ", 0)
    assert "on the circle" in widget.status
    widget.choose("Simple smoothing")
    widget.slide("level α", "ArrowRight")
    assert "0.69" in widget.heading
    widget.click("Best weights")
    assert lab.value("w.model.alpha") == 1
