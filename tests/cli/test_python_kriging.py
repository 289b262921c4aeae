"""Covariates, routes, predictions, fits and cross-validation in Python, against the program."""
import json
from pathlib import Path

import numpy as np
import pytest

from python_support import needs_package, script
from support import difference, fields, report


@needs_package
@pytest.mark.parametrize("ranks", [1, 2])
def test_python_fits_validates_and_predicts_as_the_program_does(ranks):
    generator = np.random.default_rng(0)
    x, y, wet, noise = generator.uniform(0, 1, (4, 60))
    values = np.exp(np.sin(5 * x) * np.cos(4 * y) + 2 * wet + noise / 2)
    for name, rows in (("data.csv", slice(50)), ("targets.csv", slice(50, None))):
        np.savetxt(name, np.column_stack([x, y, wet, values])[rows], "%.17g", ",",
                   header="x,y,wet,v", comments="")
    job = "-mesh square:12 -data data.csv -value v -route precision"
    fields(f"fit {job} -covariates x -lognormal -within_cell false -validate 4 "
           "-estimate anisotropy")
    fit = report()
    expected = fields(f"condition {job} -prior_range 0.5 -noise 0.1 -covariates wet,x -lognormal "
                      "-predict targets.csv -count 2 -seed 3")
    script("""
        import json
        data, targets = (np.loadtxt(name, delimiter=",", skiprows=1)
                         for name in ("data.csv", "targets.csv"))
        measured = data[:, :2], data[:, 3]
        model = dict(covariates={"x": data[:, 0]}, lognormal=True, within_cell=False,
                     route="precision")
        fit = whittle.fit("square:12", *measured, estimate=["anisotropy"], **model)
        scores = whittle.Prior("square:12", **fit.parameters).cross_validate(
            *measured, fit.noise, folds=4, estimate_mean=True, **model)
        found = {"sigma": fit.sigma, "ranges": fit.ranges, "crps": scores.crps,
                 "angles_se": fit.standard_errors["angles"],
                 "mean_se": fit.coefficients["constant"].standard_error}

        prior = whittle.Prior("square:12", range=0.5)
        posterior = prior.condition(*measured, 0.1, estimate_mean=True, lognormal=True,
                                    covariates={"wet": data[:, 2], "x": data[:, 0]},
                                    covariate_fields={"x": prior.points[:, 0]}, route="precision")
        assert posterior.route == "precision" and list(posterior.coefficients)[1:] == ["wet", "x"]
        at = posterior.predict(targets[:, :2], {"wet": targets[:, 2]}, count=2, seed=3)
        with pytest.raises(whittle.InputError, match="'wet'"):
            posterior.predict(targets[:, :2])
        with pytest.raises(whittle.InputError, match="route must be"):
            prior.condition(*measured, route="fast")
        found["fields"] = [at.mean.tolist(), np.sqrt(at.variance).tolist(), *at.samples.tolist()]
        if prior._layout.comm.rank == 0:
            with open("found.json", "w") as file:
                json.dump(found, file)
        """, ranks)
    found = json.loads(Path("found.json").read_text())
    assert difference(np.array(found.pop("fields")), expected) < 1e-7
    for name, value in found.items():
        assert value == pytest.approx(fit[name], rel=1e-4), name
