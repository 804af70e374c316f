"""Use all that must work with numpy alone, and print the results as JSON.

With the argument "alone", scipy, pandas, matplotlib and sympy cannot be imported, as in a browser.
"""

import contextlib
import io
import json
import sys
import traceback
import warnings

ABSENT = ("scipy", "pandas", "matplotlib", "sympy")
STUDENTS = [("student-a", "", 1), ("Élève 20417", "spring", 2), ("s4470148", "autumn", 2)]


def models():
    m = course.ARMA([1.3, -0.4], [0.4], 2, 10)
    x = m.simulate(60, seed=1)
    slow = course.ARMA([1 - 1e-7]).simulate(3, seed=1)
    repr(m), m._repr_latex_(), repr(m.verdict())
    return [
        *(f(30) for f in (m.psi, m.pi, m.acvf, m.pacf)),
        *(x, slow, m.psi(3000)[::500], m.loglik(x), m.spectrum([0.1, 1]), abs(m.ar_roots)),
        course.ARMA([2.0], [3.0]).twin().theta,
        course.simulate_arima(m, 30, seed=1),
        course.information_matrix(m),
    ]


def estimators():
    x = course.data.lake_huron()
    estimates = [
        *(f(x, 2) for f in (course.yule_walker, course.burg)),
        *(f(x, 1, 1) for f in (course.innovations_estimate, course.hannan_rissanen)),
        course.maximum_likelihood(x[:30], 1, 0),
        course.ma1_moments(course.difference(x)),
    ]
    y = np.asarray(x) - np.mean(np.asarray(x))
    runs = [
        f(y, (1, 1), [0.5, 0.2])
        for f in (course.gauss_newton, course.newton_raphson, course.scoring)
    ]
    repr(estimates), repr(runs)
    return [
        *(e.coefficients for e in estimates),
        *(run.path[-1] for run in runs),
        *(f(x, 9) for f in (course.sample_acf, course.sample_pacf)),
        course.sample_ccf(y, y**2, 3),
        course.periodogram(x, 2).power,
        course.decompose(x).trend,
        course.inverse_box_cox(course.box_cox(x, 0.5), 0.5),
        course.generalised_least_squares(course.ARMA([0.5]), x, np.ones(len(x)))[0],
    ]


def hypotheses():
    x = course.difference(course.data.lake_huron())
    names = "ljung_box turning_point_test difference_sign_test rank_test jarque_bera fisher_test"
    results = [getattr(course, name)(x) for name in names.split()]
    unit_roots = [repr(f(x)) for f in (course.dickey_fuller, course.kpss)]
    ratio = course.likelihood_ratio_test(course.fit(x, (1, 0, 0)), course.fit(x, (2, 0, 0)))
    repr(results), repr(ratio)
    return [unit_roots, *([r.statistic, r.p_value] for r in (*results, ratio))]


def fits():
    x, y = course.data.lake_huron(), np.log(np.asarray(course.data.airline()))
    holed = np.where(np.arange(len(y)) % 7 == 3, np.nan, y)
    trend = [course.regressors.trend()]
    fitted = [
        *(course.fit(x, (1, 0, 1), method) for method in ("mle", "css", "uls", "backcast")),
        course.fit(np.log(course.data.airline()), (0, 1, 1), seasonal=(0, 1, 1, 12)),
        course.fit(holed, (0, 1, 1), seasonal=(0, 1, 1, 12), gaps="keep"),
        course.fit(holed[:60], (2, 0, 0), regressors=trend, gaps="keep"),
    ]
    found = [fitted[5].interpolate().mean, fitted[0].profile_interval(0)]
    for f in fitted:
        repr(f), f._repr_html_(), repr(course.diagnose(f))
        ahead = f.forecast(3, estimation_error=True)
        found += [f.loglik, f.coefficients, f.se, f.beta, ahead.mean, *ahead.interval(0.9)]
    return found


def choices():
    automatic = course.auto_fit(course.data.airline()[:72], progress=False)
    x = course.data.lake_huron()
    scores = course.rolling_origin(x, {"AR": lambda y: course.fit(y, (1, 0, 0))}, origins=3)
    return [
        automatic.fit.name,
        automatic.forecast(3).mean,
        *map(repr, (scores, course.select_order(x, 1, 1), course.suggest_preparation(x))),
    ]


def forecasts():
    m, x = course.ARMA([0.7], [0.3], 0.5, 579), course.data.lake_huron()
    ways = course.forecast, course.backcast, course.truncated_forecast
    found = [*(f(m, x, 4) for f in ways), course.naive_forecast(x, 4)]
    repr(found), repr(course.best_linear_predictor(m.acvf(5), 3))
    return [*(f.mean for f in found), *(f.se for f in found), course.error_covariance(m, 3)]


def bootstraps():
    x = course.data.lake_huron()
    found = [
        course.bootstrap(course.fit(x, (2, 0, 0), "yule-walker"), 200, seed=1),
        course.bootstrap(course.fit(x, (1, 0, 1)), 20, seed=1),
        course.sampling_distribution(course.ARMA([0.5]), 50, 20, seed=1),
    ]
    return [repr(replicates) for replicates in found]


def other_models():
    x, lake = np.asarray(course.data.airline())[:48], np.asarray(course.data.lake_huron())
    smoothing, level = course.ets(x, "A,N,A", 12), course.local_level(lake)
    variance = course.garch(np.diff(np.log(np.asarray(course.data.varve()[:300]))))
    repr(smoothing), repr(level), repr(variance)
    return [
        *(f.loglik for f in (smoothing, level, variance)),
        course.stl(x, 12).trend,
        course.classical_decomposition(x, 12).season,
        course.StateSpace.from_arma(course.ARMA([0.7], [0.3], 0.5, 579)).loglik(lake),
    ]


def series():
    names = sorted(set(course.data.__all__) - {"read_series"})
    return [np.asarray(getattr(course.data, name)())[[0, -1]] for name in names]


def widgets():
    return [type(getattr(course.widgets, name)()).__name__ for name in course.widgets.__all__]


def sheet(name):
    """What each student is given and told, the right answers, and the marks for them."""
    from course.homework import Formula, Function, load_sheet
    from course.homework.collect import encode, unpack

    found = []
    for student_id, key, format in STUDENTS:
        variant = load_sheet(name).variant(student_id, key, format=format)
        values = {}
        for number, question in enumerate(variant.questions, 1):
            given = [encode(value) for value in question.given.values()]
            found.append([json.dumps(given), question.text, question.hints])
            for label, answer in question.answers.items():
                if isinstance(answer, Function):
                    for k, trial in enumerate(variant.trials(number, label)):
                        result = answer.right(*unpack(trial.arguments))
                        values[f"{label}/{k}"] = {"value": encode(result)}
                elif isinstance(answer, Formula) and not isinstance(answer.right, str):
                    at = answer.right if callable(answer.right) else answer.right.item
                    terms = (f"{at(k):.7f}*0^abs({answer.variable}-{k})" for k in answer.lags)
                    values[label] = "+".join(terms)
                else:
                    values[label] = encode(answer.right)
        assert sum(r.points for r in variant.judge(values)) == variant.sheet.max_points
        found.append(values)
    # A wrong answer sets every foreseen mistake to work.
    wrong = {label: scaled(value) for label, value in values.items()}
    return [*found, [result.feedback for result in variant.judge(wrong)]]


def scaled(value):
    if isinstance(value, list):
        return list(map(scaled, value))
    return round(1.37 * value + 0.11, 2) if isinstance(value, float) else value


PARTS = [
    models,
    estimators,
    hypotheses,
    fits,
    choices,
    forecasts,
    bootstraps,
    other_models,
    series,
    widgets,
]


def outcome(part, *arguments):
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            return {"results": part(*arguments)}
    except Exception:
        return {"error": traceback.format_exc()}


if __name__ == "__main__":
    if sys.argv[1:] == ["alone"]:
        sys.modules.update(dict.fromkeys(ABSENT))
    warnings.simplefilter("ignore")

    import numpy as np

    import course
    from course.engine.kernels import backend
    from course.homework.library import BUNDLED

    report = {part.__name__: outcome(part) for part in PARTS}
    report |= {name: outcome(sheet, name) for name in BUNDLED}
    print(json.dumps([backend(), report], default=lambda values: np.asarray(values).tolist()))
