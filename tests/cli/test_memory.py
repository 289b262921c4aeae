"""Jobs that cannot fit are refused before their work, whatever memory the machine has."""
import re
import resource

import pytest

from support import attempt, refused, report, run

LIMIT = 2e9


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (int(LIMIT), int(LIMIT)))


@pytest.mark.parametrize("arguments, remedy", [
    ("kl -mesh square:512 -modes 100000", "fewer modes"),
    ("kl -mesh square:256 -modes 2000 -method randomized", "fewer modes"),
    ("sample -mesh cube:2000", "fewer divisions"),
    ("mesh -mesh square:5000", "fewer divisions"),
    ("sample -dm_plex_dim 3 -dm_plex_box_faces 400,400,400", "fewer divisions"),
    ("sample -mesh cube:4 -dm_refine 6", "fewer refinements"),
    ("sample -mesh cube:60 -element p2", "linear elements"),
    ("sample -mesh square:1000 -prior_nu 0.5 -prior_normalize false", "the default smoothness"),
])
def test_a_job_that_cannot_fit(arguments, remedy):
    refused(f"{arguments} -o out.npy", "needs about", "GB of memory", remedy,
            preexec_fn=limit_memory)


def test_on_several_ranks():
    refused("kl -mesh square:512 -modes 100000", "on each rank", "fewer modes", ranks=2)


@pytest.mark.parametrize("job", ["sample -mesh cube:50", "sample -mesh square:500"])
def test_the_estimate_is_low_but_not_far_out(job):
    """Memory grows as the cells do, and the larger mesh has a million times as many."""
    name, divisions = job.split(":")
    factor = 100 if "cube" in name else 1000
    message = attempt(f"{name}:{factor * int(divisions)}").stderr
    estimate = float(re.search(r"needs about (\S+) GB", message)[1]) / 1e6
    run(f"{job} -prior_solver amg -prior_normalize false -report report.json")
    assert estimate < report()["peak_memory_gb"] < 3 * estimate
