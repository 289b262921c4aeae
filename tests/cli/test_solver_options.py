"""A user's PETSc option wins over a default of ours, as -ksp_view shows."""
import re

import pytest

from support import difference, fields, run

PRIOR = "sample -prior_normalize false -prior_range 0.5"
AMG = "-prior_pc_hypre_boomeramg_"


def solver_view(options, mesh="square:12"):
    return run(f"{PRIOR} -mesh {mesh} {options} -prior_ksp_view").stdout


def smoothers(options):
    view = solver_view(options)
    return [re.search(rf"Relax {place}\s+(\S+)", view)[1] for place in ("down", "up", "on coarse")]


def test_the_default_smoothers_yield_to_the_users():
    assert smoothers("-prior_pc_type hypre") == [
        "SOR/Jacobi", "backward-SOR/Jacobi", "symmetric-SOR/Jacobi"]
    assert smoothers(f"{AMG}relax_type_all l1scaled-Jacobi")[:2] == ["l1scaled-Jacobi"] * 2
    assert smoothers(f"{AMG}relax_type_all l1scaled-Jacobi {AMG}relax_type_coarse Jacobi") == [
        "l1scaled-Jacobi", "l1scaled-Jacobi", "Jacobi"]


@pytest.mark.parametrize("options, shown", [
    (f"{AMG}coarsen_type PMIS", r"Coarsen type\s+PMIS"),
    (f"{AMG}interp_type classical", r"Interpolation type\s+classical"),
    (f"{AMG}P_max 7", "max elements per row 7"),
    (f"{AMG}agg_nl 2", "aggressive coarsening 2"),
    (f"{AMG}no_CF false", "  Using CF-relaxation"),
    (f"{AMG}restriction_type 1 {AMG}prerelax F {AMG}postrelax F -prior_ksp_type gmres",
     "levels of aggressive coarsening 0"),
    ("-prior_ksp_rtol 1e-5 -prior_ksp_max_it 77", r"(?s)maximum iterations=77.*relative=1e-05"),
    ("-prior_solver direct -prior_pc_factor_mat_solver_type petsc", "factorization: petsc")])
def test_an_option_reaches_the_solver(options, shown):
    assert re.search(shown, solver_view(options, "cube:6"))


def test_petscs_own_multigrid_gives_the_same_field():
    """It is the default where PETSc has no hypre."""
    assert difference(fields(f"{PRIOR} -mesh square:24 -prior_pc_type gamg", ranks=2),
                      fields(f"{PRIOR} -mesh square:24")) < 1e-6


def test_blocks_give_the_fields_of_hypres_own_cycle_and_of_a_factor():
    job = f"{PRIOR} -mesh cube:12 -prior_nu 0.8 -count 19"
    expected = fields(f"{job} -prior_solver direct")
    for options, ranks in [("-prior_solver amg", 1), ("-prior_solver amg", 3),
                           ("-prior_pc_type hypre", 2)]:
        assert difference(fields(f"{job} {options}", ranks), expected) < 1e-7


def test_a_monitor_sees_every_vector_of_a_block():
    output = run(f"{PRIOR} -mesh square:24 -count 5 -prior_ksp_converged_reason").stdout
    assert output.count("CONVERGED_RTOL") == 5
