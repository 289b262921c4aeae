"""The numbers that the papers' figures show, as the examples draw them on coarse meshes."""
import subprocess
import sys
from argparse import Namespace
from importlib import import_module

import numpy as np
import pytest
from PIL import Image

from linear_elements import Operator, weights_at
from support import ANTARCTICA, ROOT, difference, matern

ANTARCTIC_VARIANCE = 1 / (4 * np.pi * 1e-5)
ANTARCTIC_SOURCES = np.array([(700, 500), (-1500, 600)])


@pytest.fixture(autouse=True)
def with_examples(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")


def drawn(script, figure):
    """The figure's panels, without their colour bars."""
    settings = Namespace(small=True, antarctica=str(ANTARCTICA), sinogram=None)
    axes = getattr(import_module(script), figure)(settings).axes
    return [panel for panel in axes if panel.get_label() != "<colorbar>"]


def curves(panel):
    return {line.get_label(): line.get_xydata().T for line in panel.lines}


def colours(panel):
    return np.asarray(panel.collections[0].get_array())


def mesh_of(name):
    result = import_module("common").whittle("mesh", str(name), "")
    return result.points, result.cells


def distances(points, source, theta=((1, 0), (0, 1))):
    offsets = points - source
    return np.sqrt(np.sum(offsets @ np.linalg.inv(theta) * offsets, axis=1))


def betas(alpha):
    return {"Dirichlet": np.inf, "Neumann": 0, "constant Robin": alpha**0.5 / 1.42}


def test_a_script_writes_the_figure_that_is_named():
    subprocess.run([sys.executable, ROOT / "examples" / "villa_oleary_roseberry.py", "note_1d"],
                   check=True)
    assert np.asarray(Image.open("note_1d.png").convert("L")).std() > 10


def test_daon_stadler_1_shows_the_method_of_images():
    sections, antarctica = drawn("daon_stadler", "figure_1")
    variance = 1 / (4 * np.pi * 121)
    s, free = curves(sections)["free space"]
    direct, image = (variance * matern(np.abs(s - x), 8**0.5 / 11, 1) for x in (0.05, -0.05))
    assert difference(free, direct) < 1e-9
    points, cells = mesh_of("square:32")
    along = np.array([weights_at(points, cells, (x, 0.5)) for x in s])
    resolved = np.abs(s - 0.05) > 1 / 32  # Linear elements cut off the peak in the source's cell.
    for name, sign in [("Neumann", 1), ("Dirichlet", -1)]:
        shown, operator = curves(sections)[name][1], Operator(points, cells, 121, betas(121)[name])
        expected = along @ operator.covariance_times(weights_at(points, cells, (0.05, 0.5)))
        assert difference(shown, expected) < 1e-6
        assert np.abs(shown - direct - sign * image)[resolved].max() < 0.05 * variance

    points, cells = mesh_of(ANTARCTICA)
    loads = np.column_stack([weights_at(points, cells, at) for at in ANTARCTIC_SOURCES])
    expected = Operator(points, cells, 1e-5).covariance_times(loads).max(axis=1)
    assert difference(colours(antarctica), expected) < 1e-6


def test_daon_stadler_2_shows_both_quadratures_closing_in_on_the_optimal_beta():
    panels = drawn("daon_stadler", "figure_2")
    # From an independent quadrature of the paper's formula.
    square, cube = {0.05: 9.42968, 0.1: 8.97864, 0.26: 8.65553, 0.501: 8.63962}, {0.5: 5.044751}
    for panel, known in zip(panels, [square, cube] * 2):
        *quadratures, (y, exact) = (xy[:, np.argsort(xy[0])] for xy in curves(panel).values())
        assert np.interp(list(known), y, exact) == pytest.approx(list(known.values()), rel=1e-3)
        coarse, fine = (abs(np.interp(0.5, *xy) / np.interp(0.5, y, exact) - 1)
                        for xy in quadratures)
        assert fine < 0.75 * coarse


def test_daon_stadler_3_shows_each_treatments_covariance():
    shown = curves(*drawn("daon_stadler", "figure_3"))
    points, cells = mesh_of("parallelogram:32")
    s, free = shown["free space"]
    along = np.array([weights_at(points, cells, (x, 0.6 * x + 0.01)) for x in s])
    load = weights_at(points, cells, (0.025, 0.025))
    for name, beta in betas(121).items():
        expected = along @ Operator(points, cells, 121, beta).covariance_times(load)
        assert difference(shown[name][1], expected) < 1e-6
    variance = 1 / (4 * np.pi * 121)
    neumann = Operator(points, cells, 121).covariance(2)
    scales = np.sqrt(variance / np.diag(neumann))
    expected = along @ (scales * (neumann @ (scales * load)))
    assert difference(shown["Neumann, normalised"][1], expected) < 1e-5

    errors = {name: np.abs(values - free).max() / variance for name, (_, values) in shown.items()}
    resolved = s > 0.025 + 2 / 32  # Linear elements cut off the peak around the source.
    assert np.abs(shown["extension"][1] - free)[resolved].max() < 0.06 * variance
    assert errors["optimal, normalised"] < errors["Neumann, normalised"] < errors["Neumann"] / 10
    assert errors["optimal Robin"] < errors["Dirichlet"] / 3


def test_daon_stadler_4_shows_covariances_on_antarctica():
    shown = {panel.get_title(): colours(panel) for panel in drawn("daon_stadler", "figure_4")}
    points, cells = mesh_of(ANTARCTICA)
    loads = np.column_stack([weights_at(points, cells, at) for at in ANTARCTIC_SOURCES])
    expected = Operator(points, cells, 1e-5, 1e-5**0.5 / 1.42).covariance_times(loads).max(axis=1)
    assert difference(shown["constant Robin"], expected) < 1e-6
    nearest = np.min([distances(points, at) for at in ANTARCTIC_SOURCES], axis=0)
    free = ANTARCTIC_VARIANCE * matern(nearest, (8 / 1e-5) ** 0.5, 1)
    assert difference(shown["extension"], free) < 0.015
    for name in ("optimal, normalised", "Neumann, normalised"):
        assert 0.98 < shown[name].max() / ANTARCTIC_VARIANCE <= 1
    assert difference(shown["optimal Robin"], free) < difference(shown["Neumann"], free) / 2


def test_daon_stadler_5_shows_standard_deviations_on_antarctica():
    *plain, optimal = map(colours, drawn("daon_stadler", "figure_5"))
    points, cells = mesh_of(ANTARCTICA)
    vertices = np.arange(0, len(points), 250)
    for shown, beta in zip(plain, betas(1e-5).values()):
        expected = np.sqrt(Operator(points, cells, 1e-5, beta).variance_at(vertices))
        assert difference(shown[vertices], expected) < 1e-5
    assert np.median(optimal) == pytest.approx(ANTARCTIC_VARIANCE**0.5, rel=0.1)
    assert optimal.max() < plain[1].max() / 3


def test_daon_stadler_6_shows_a_slice_of_the_cube():
    free, neumann, robin, optimal = map(colours, drawn("daon_stadler", "figure_6"))
    points, cells = mesh_of("cube:10")
    source, middle, variance = np.array([0.05, 0.5, 0.5]), points[:, 2] == 0.5, 1 / (8 * np.pi * 5)
    lengths = distances(points[middle], source, np.eye(3))
    assert difference(free, variance * np.exp(-5 * lengths)) < 1e-9
    covariance = Operator(points, cells, 25).covariance(2)
    scales = np.sqrt(variance / np.diag(covariance))
    expected = scales * (covariance @ (scales * weights_at(points, cells, source)))
    assert difference(neumann, expected[middle]) < 1e-5
    assert difference(optimal, free) < difference(neumann, free)
    assert difference(robin, free) < 0.25


def test_the_notes_interval_has_its_boundary_variances():
    robin, robin_covariance, neumann, _ = drawn("villa_oleary_roseberry", "note_1d")
    for panel, beta in [(robin, 1 / 1.42), (neumann, 0)]:
        variance = panel.lines[0].get_ydata()
        assert variance[[0, 50, -1]] == pytest.approx(
            [8 / (1 + beta) ** 2, 4, 8 / (1 + beta) ** 2], rel=5e-3)
    x, covariance = robin_covariance.lines[0].get_data()
    assert difference(covariance, 4 * matern(np.abs(x - 0.5), 0.25, 1.5)) < 5e-3


def test_the_notes_square_doubles_the_variance_on_a_side_and_again_in_a_corner():
    robin, _, _, neumann, _, _ = map(colours, drawn("villa_oleary_roseberry", "note_2d"))
    corner, side, middle = 0, 32, 32 * 65 + 32
    assert neumann[[corner, side, middle]] == pytest.approx([16, 8, 4], rel=0.02)
    operator = Operator(*mesh_of("square:64"), 128, 128**0.5 / 1.42)
    expected = 4 * 4 * np.pi * 128 * operator.variance_at([corner, side, middle])
    assert robin[[corner, side, middle]] == pytest.approx(expected, rel=1e-5)


def test_the_notes_anisotropy_leans_both_ways():
    panels = drawn("villa_oleary_roseberry", "note_anisotropic")
    points, cells = mesh_of("square:64")
    for panel, cross in [(panels[1], 0.75), (panels[4], -0.75)]:
        theta = [(1.25, cross), (cross, 1.25)]
        operator = Operator(points, cells, 128, (128 * 1.25) ** 0.5 / 1.42, theta)
        expected = operator.covariance_times(weights_at(points, cells, (0.5, 0.5)))
        assert difference(colours(panel), 4 * 4 * np.pi * 128 * expected) < 1e-6
        up, down = (colours(panel)[distances(points, (0.6, y)).argmin()] for y in (0.6, 0.4))
        assert (up > 2 * down) if cross > 0 else (down > 2 * up)


def test_antil_saibabas_samples_have_the_energy_of_their_own_smoothness():
    panels = drawn("antil_saibaba", "smoothness_samples")
    points, cells = mesh_of("square:24")
    for row, theta in [(panels[:3], None), (panels[3:], [(5.5, 4.5), (4.5, 5.5)])]:
        operator = Operator(points, cells, 100, theta=theta)
        values, vectors = operator.eigenpairs()
        for panel, nu in zip(row, (0.25, 0.5, 0.75)):
            noise = values ** ((nu + 1) / 2) * (vectors.T @ (operator.mass @ colours(panel)))
            assert np.mean(noise**2) == pytest.approx(1, abs=4 * np.sqrt(2 / len(points)))


def test_antil_saibabas_spectra_are_powers_of_the_operators():
    spectra, fourth_mode, _ = drawn("antil_saibaba", "spectra")
    operator = Operator(*mesh_of("square:20"), 80, theta=[(2.5, -1.5), (-1.5, 2.5)])
    values, vectors = operator.eigenpairs()
    # The two-pass method underestimates, and more so where the spectrum falls slowly.
    for exponent, shortfall in [(1.5, 0.15), (2.5, 0.01), (3.5, 0.001)]:
        ratios = curves(spectra)[f"p = {exponent}"][1] * values[:20] ** exponent
        assert ratios.max() < 1 + 1e-6 and ratios[:5].min() > 1 - shortfall
    assert abs(vectors[:, 3] @ operator.mass @ colours(fourth_mode)) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("figure, alpha, exponent", [("seismic", 80, 1.5), ("x_ray", 300, 1.1),
                                                     ("heat", 80, 2.5)])
def test_antil_saibabas_reconstructions_are_posterior_means(figure, alpha, exponent, monkeypatch):
    script = import_module("inverse_problems")
    invert, problems = script.invert, []

    def recorded(*arguments):
        problems.append((*arguments, invert(*arguments)))
        return problems[-1][-1]

    monkeypatch.setattr(script, "invert", recorded)
    truth, first, *_ = drawn("inverse_problems", figure)
    _, forward, data, noise, _, result = problems[0]
    prior = Operator(result.points, result.cells, alpha).covariance(exponent)
    coupling = forward @ prior / result.report["lambda"] ** 2
    mean = coupling.T @ np.linalg.solve(forward @ coupling.T + noise**2 * np.eye(len(data)), data)
    assert np.linalg.norm(colours(first) - mean) < 0.03 * np.linalg.norm(mean)  # Its -tolerance.
    error = np.linalg.norm(mean - colours(truth)) / np.linalg.norm(colours(truth))
    assert float(first.get_title().split()[-1]) == pytest.approx(error, abs=0.01)


def test_the_table_of_boundaries_shows_variances_over_the_free_space_one():
    _, extension, robin, _, neumann = map(colours, drawn("compare_boundaries", "boundary_table"))
    points, cells = mesh_of("square:32")
    for shown, beta in [(neumann, 0), (robin, 5 / 1.42)]:
        variance = np.diag(Operator(points, cells, 25, beta).covariance(2))
        assert difference(shown, 4 * np.pi * 25 * variance) < 1e-5
    assert np.abs(extension - 1).max() < 0.02


def test_the_coefficients_picture_shows_turned_ranges_and_a_barrier():
    turned, barrier, _ = map(colours, drawn("compare_boundaries", "coefficients"))
    points, _ = mesh_of("square:40")
    axes = np.array([(3**0.5, -1), (1, 3**0.5)]) / 2
    lengths = distances(points, 0.5, axes @ np.diag([0.4**2, 0.15**2]) @ axes.T)
    assert difference(turned, matern(lengths, 1, 1)) < 0.03
    before, behind = (distances(points, (x, 0.45)).argmin() for x in (0.15, 0.65))
    assert barrier[behind] < 0.1 * barrier[before]


def test_the_permeability_picture_has_the_truth_within_its_error_bars():
    truth, mode, deviation, *samples = map(colours, drawn("permeability", "permeability"))
    assert np.linalg.norm(mode - truth) < 0.8 * np.linalg.norm(truth - truth.mean())
    assert np.mean(np.abs(truth - mode) < 2 * deviation) > 0.95
    assert 0.7 < np.sqrt(np.mean(((samples - mode) / deviation) ** 2)) < 1.3
