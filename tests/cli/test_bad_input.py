import os
from pathlib import Path

import numpy as np
import pytest

from support import attempt, grid, refused, run, write_msh

SAMPLE = "sample -mesh square:8 -prior_range 0.5 -o out.csv"


@pytest.mark.parametrize("arguments, cause", [
    ("", "no command"),
    ("smaple -mesh square:4", "did you mean sample"),
    ("sample", "-mesh"),
    ("sample -mesh missing.msh", "missing.msh"),
    ("sample -mesh square:0", "divisions"),
    ("sample -mesh square:4 -dm_refine 20", "refined"),
    ("sample -mesh square:4 -prior_range 0", "-prior_range"),
    ("sample -mesh square:4 -prior_range 1e300", "too long"),
    ("sample -mesh square:4 -prior_range 1e8 -prior_boundary neumann", "singular"),
    ("sample -mesh square:4 -prior_sigma -1", "-prior_sigma"),
    ("sample -mesh square:4 -prior_sigma inf", "finite"),
    ("sample -mesh square:4 -prior_alpha nan", "-prior_alpha"),
    ("sample -mesh square:4 -prior_alpha -2", "positive"),
    (f"{SAMPLE} -prior_alpha 3", "two ways"),
    (f"{SAMPLE} -prior_nu 1 -prior_exponent 2", "two ways"),
    (f"{SAMPLE} -prior_nu 0", "above 0 and at most 6"),
    (f"{SAMPLE} -prior_exponent 40", "above 1 and at most 7"),
    (f"{SAMPLE} -prior_boundary dirichlet -prior_normalize true", "Dirichlet"),
    (f"{SAMPLE} -prior_boundary periodic", "one of optimal"),
    (f"{SAMPLE} -prior_boundary lid=neumann", "'bottom', 'left', 'right', 'top'"),
    (f"{SAMPLE} -prior_boundary neumann -prior_beta 2", "Robin"),
    (f"{SAMPLE} -prior_beta -2", "not negative"),
    (f"{SAMPLE} -prior_theta 1,2,1", "positive definite"),
    (f"{SAMPLE} -prior_theta 1,0", "3 value"),
    (f"{SAMPLE} -prior_variance exact -prior_memory 1e-6", "stochastic"),
    (f"{SAMPLE} -prior_rnage 1", "did you mean -prior_range"),
    (f"{SAMPLE} -sigma 1", "did you mean -prior_sigma"),
    (f"{SAMPLE} -prior_ksp_rtoll 1", "did you mean -prior_ksp_rtol"),
    (f"{SAMPLE} -prior_ksp_type none_such", "none_such"),
    (f"{SAMPLE} -at 0,0", "whittle covariance"),
    (f"{SAMPLE} -count 0", "-count"),
    (f"{SAMPLE} -count 2 3", "'3'"),
    (f"{SAMPLE} -seed -1", "-seed"),
    (f"{SAMPLE} -report out.csv", "twice"),
    (f"{SAMPLE} -options_file missing.txt", "missing.txt"),
    ("sample -mesh square:4 -o out.doc", ".vtu"),
    ("sample -mesh cube:400 -o nowhere/out.csv", "nowhere/out.csv"),
    ("covariance -mesh square:8 -at 0.5,1.2", "outside the mesh"),
    ("covariance -mesh square:8 -at 0.5", "2 coordinates"),
    ("covariance -mesh square:8", "-at"),
    ("kl -mesh square:8 -modes 82", "from 1 to 81"),
    ("kl -mesh square:8 -fraction 1.5", "at most 1")])
def test_bad_options(arguments, cause):
    refused(arguments, cause)


@pytest.mark.parametrize("arguments, cause", [
    ("sample -mesh missing.msh", "missing.msh"),
    (f"{SAMPLE} -prior_rnage 1", "-prior_range"),
    (f"{SAMPLE} -options_file missing.txt", "missing.txt"),
    (f"{SAMPLE} -prior_solver direct -prior_ksp_type none_such", "none_such"),
    ("sample -mesh square:4 -o nowhere/out.csv", "nowhere"),
    ("covariance -mesh square:8 -at 0.5,1.2", "outside the mesh")])
def test_several_ranks_give_one_message(arguments, cause):
    refused(arguments, cause, ranks=3)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_degenerate_cell_is_named(ranks):
    points, cells = grid(6)
    write_msh("flat.msh", points, np.vstack([cells, [[46, 47, 48]]]))
    refused("sample -mesh flat.msh", "degenerate", "47", ranks=ranks)


def test_an_empty_or_truncated_mesh_is_refused():
    write_msh("whole.msh", *grid(3))
    text = Path("whole.msh").read_text()
    for length in [0, *range(5, len(text) - 2, 61)]:
        Path("cut.msh").write_text(text[:length])
        refused("sample -mesh cut.msh", "cut.msh")


def test_a_failed_solve_exits_1_and_keeps_the_older_file():
    Path("out.csv").write_text("older")
    result = attempt("sample -mesh square:30 -prior_ksp_max_it 1 -o out.csv", ranks=2)
    assert result.returncode == 1 and result.stderr.count("solve failed") == 1
    assert os.listdir() == ["out.csv"] and Path("out.csv").read_text() == "older"


@pytest.mark.parametrize("mesh", ["interval:20", "square:12", "cube:4"])
@pytest.mark.parametrize("options", ["", "-prior_nu 0.3 -prior_solver amg", "-prior_boundary robin",
                                     "-prior_boundary neumann", "-prior_boundary extension"])
def test_a_range_of_a_million_diameters_is_finite_or_refused(mesh, options):
    result = attempt(f"sample -mesh {mesh} -prior_range 2e6 {options} -o out.npy")
    if result.returncode == 0:
        assert np.abs(np.load("out.npy")).max() < 6
    else:
        assert result.returncode == 2 and "range" in result.stderr


def test_an_unresolved_range_gives_a_warning():
    assert "does not resolve" in run("sample -mesh square:10 -prior_range 0.15").stderr
    assert run("sample -mesh square:10 -prior_range 0.25").stderr == ""


def test_options_files_and_the_log_work():
    Path("options.txt").write_text("-mesh square:9\n-prior_range 0.5\n")
    Path("options.yaml").write_text("mesh: square:9\nprior:\n  range: 0.5\n")
    for option in ("-options_file options.txt", "-options_file_yaml options.yaml"):
        result = run(f"sample {option} -log_view -malloc_debug -malloc_dump", ranks=2)
        assert "range 0.5" in result.stdout and "WhittleSampling" in result.stdout
        assert " bytes " not in result.stdout.split("---")[-1] and result.stderr == ""
