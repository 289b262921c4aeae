"""A sample depends on its seed and index, and on nothing else."""
import numpy as np
import pytest

from support import ANTARCTICA, difference, fields, grid, refused, report, run, write_msh


@pytest.mark.parametrize("prior", [
    f"-mesh {ANTARCTICA} -prior_alpha 1e-5",
    "-mesh cube:6 -prior_range 0.8",
    "-mesh interval:50 -prior_boundary dirichlet",
    "-mesh parallelogram:4 -dm_refine 2 -prior_nu 0.6 -prior_boundary extension",
    "-dm_plex_dim 2 -dm_plex_box_faces 5,4 -prior_range 1"])
def test_ranks_solver_and_count_do_not_matter(prior):
    expected = fields(f"sample {prior} -seed 7 -count 70 -prior_solver direct")
    for ranks, solver, count in [(1, "amg", 2), (2, "direct", 67), (3, "amg", 3), (3, "direct", 1)]:
        actual = fields(f"sample {prior} -seed 7 -count {count} -prior_solver {solver}", ranks)
        assert report()["solver"] == solver
        assert difference(actual, expected[:count]) < 1e-6


def test_a_seed_keeps_its_field_between_releases():
    field = fields("sample -mesh interval:3 -prior_range 2 -seed 1")[0]
    assert field == pytest.approx([0.882826, 0.899387, 0.619987, 0.304038], abs=1e-4)


def test_seeds_share_no_stream():
    samples = np.vstack([fields(f"sample -mesh square:60 -prior_range 0.04 -seed {seed} -count 3")
                         for seed in (0, 1, 2**32, 2**64 - 1)])
    assert np.abs(np.corrcoef(samples) - np.eye(12)).max() < 0.2


@pytest.mark.parametrize("scale, shift", [(1000, 0), (1e-9, 0), (1e9, 0), (1000, 5e6)])
@pytest.mark.parametrize("options", ["-prior_solver amg", "-prior_nu 0.5"])
def test_units_and_origin_do_not_matter(scale, shift, options):
    points, cells = grid(20, lambda x, y: np.hypot(x - 0.5, y - 0.6) > 0.2)
    write_msh("unit.msh", points, cells)
    write_msh("other.msh", scale * points + shift, cells)
    expected = fields(f"sample -mesh unit.msh -prior_range 0.3 {options}")
    actual = fields(f"sample -mesh other.msh -prior_range {0.3 * scale} {options}", ranks=2)
    assert difference(actual, expected) < 1e-7


def test_petsc_options_reach_the_solver():
    expected = fields("sample -mesh square:20")
    for options in ["-prior_pc_type gamg -prior_ksp_rtol 1e-11",
                    "-prior_solver direct -prior_pc_factor_mat_solver_type mumps"]:
        assert difference(fields(f"sample -mesh square:20 {options}", ranks=2), expected) < 1e-7
        assert report()["solver_iterations"] > 0


def test_modes_agree_between_ranks_where_eigenvalues_repeat():
    points, cells = grid(17, lambda x, y: 17 * x % 6 < 5 and y < 5 / 17)
    write_msh("islands.msh", points, cells)
    job = "kl -mesh islands.msh -prior_range 0.3 -prior_boundary robin -modes 5"
    expected = fields(job)
    eigenvalues = report()["eigenvalues"]
    assert eigenvalues[2] == pytest.approx(eigenvalues[0]) and 0 < report()["captured_variance"] < 1
    assert difference(fields(job, ranks=3), expected) < 1e-6


@pytest.mark.parametrize("ranks, solver", [(1, "direct"), (2, "direct"), (1, "amg"), (2, "amg")])
def test_matrix_and_vector_types_are_options(ranks, solver):
    job = f"sample -mesh square:20 -count 5 -prior_solver {solver}"
    expected = fields(job)
    for kind in ("aijperm", "aijsell"):
        options = f"-prior_mat_type {kind} -prior_vec_type standard"
        assert difference(fields(f"{job} {options}", ranks), expected) < 1e-7
    if solver == "amg":
        assert "aijperm" in run(f"{job} -prior_mat_type aijperm -prior_ksp_view", ranks).stdout
    refused(f"{job} -prior_mat_type dense", "-prior_mat_type", ranks=ranks)
    refused(f"{job} -prior_vec_type none", "-prior_vec_type", ranks=ranks)


def test_expected_samples_steer_the_choice_of_solver():
    job = "sample -mesh cube:24 -prior_boundary robin -prior_normalize false"
    for options, solver in [("-count 256", "direct"), ("-count 1", "amg"),
                            ("-count 256 -prior_expected_samples 1", "amg"),
                            ("-prior_expected_samples 256", "direct")]:
        fields(f"{job} {options}")
        assert report()["solver"] == solver
