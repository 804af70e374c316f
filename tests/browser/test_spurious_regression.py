from scipy.stats import linregress

SHOW = "from course import widgets\nw = widgets.SpuriousRegression()\nw"


def test_differencing_removes_the_false_relations(lab):
    widget = lab.show(SHOW)
    before = int(widget.status.split("%")[0].split()[-1])
    widget.click("Next pair")
    line = linregress(lab.value("w.r"), lab.value("w.y"))
    assert f"{abs(line.slope / line.stderr):.1f}." in widget.node.inner_text()
    widget.click("Difference both")
    after = int(widget.status.split("%")[0].split()[-1])
    assert before > 65 and after < 10
