"""What the commands write, read back by other people's readers."""
import os
import pty
import resource
import signal
import subprocess
import time
from pathlib import Path

import meshio
import numpy as np
import pytest
from PIL import Image

from support import (ANTARCTICA, attempt, command, difference, fields, grid, points_of, report,
                     run, table, write_msh)


@pytest.mark.parametrize("mesh", ["interval:7", "square:5", "cube:3"])
def test_formats_hold_the_same_fields(mesh):
    job = f"sample -mesh {mesh} -prior_range 1 -count 3"
    rows = table(job)
    array = fields(job, ranks=2)
    run(f"{job} -o out.vtu", ranks=3)
    grid_file = meshio.read("out.vtu")
    dimension = report()["dimension"]
    assert rows.dtype.names == ("node", *"xyz"[:dimension], "sample_0", "sample_1", "sample_2")
    assert np.array_equal(grid_file.points[:, :dimension], points_of(rows))
    for k in range(3):
        assert difference(array[k], rows[f"sample_{k}"]) < 1e-8
        assert difference(grid_file.point_data[f"sample_{k}"], array[k]) < 1e-8
    corners = grid_file.points[grid_file.cells[0].data][:, :, :dimension]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / [1, 2, 6][dimension - 1]
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(1)


def test_rows_keep_the_files_order_and_tags_without_unused_nodes():
    points, cells = grid(6, lambda x, y: x < 0.5 or y < 0.5)
    tags = 3 * np.random.default_rng(0).permutation(len(points)) + 5
    write_msh("mesh.msh", points, cells, tags=tags)
    rows = table("variance -mesh mesh.msh -prior_range 1", ranks=3)
    used = np.unique(cells)
    assert np.array_equal(rows["node"], tags[used])
    assert np.array_equal(points_of(rows), points[used])


def test_beta_has_a_row_at_each_facets_centroid():
    rows = table("beta -mesh square:50 -prior_alpha 121", ranks=2)
    assert len(rows) == 200 == report()["boundary_facets"]
    for s, beta in [(0.01, 9.63877), (0.05, 9.42968)]:
        assert rows["beta"][np.hypot(rows["x"], rows["y"] - s) < 1e-12] == pytest.approx([beta],
                                                                                         abs=5e-3)
    run("beta -mesh square:50 -prior_alpha 121 -o out.vtu")
    assert difference(meshio.read("out.vtu").cell_data["beta"][0], rows["beta"]) < 1e-10


def test_covariance_interpolates_between_vertices():
    at = fields("covariance -mesh square:10 -prior_range 0.5 -at 0.2,0.3,0.3,0.3,0.225,0.3", 2)
    assert at[0, 3 * 11 + 2] == pytest.approx(1)
    assert difference(at[2], 0.75 * at[0] + 0.25 * at[1]) < 1e-10


def test_the_report_has_resolved_parameters_sizes_and_work():
    fields("sample -mesh square:30 -prior_alpha 121 -count 5", ranks=2)
    facts = report()
    assert facts["sigma"] == pytest.approx((4 * np.pi * 121) ** -0.5)
    assert facts["range"] == pytest.approx(8**0.5 / 11)
    assert (facts["vertices"], facts["cells"], facts["solves"]) == (961, 1800, 5)
    assert {"mesh", "beta", "variance", "sampling"} <= set(facts["seconds"])


def test_a_picture_shows_the_field_and_a_colour_bar():
    points, _ = grid(8)
    np.save("sigma.npy", 1 + points[:, 0])
    run("variance -sd -mesh square:8 -prior_range 1 -prior_sigma sigma.npy -o out.png")
    pixels = np.asarray(Image.open("out.png").convert("RGB")).astype(int)
    coloured = np.flatnonzero(np.ptp(pixels[len(pixels) // 2], axis=1) > 30)
    gap = np.argmax(np.diff(coloured))
    field, bar = coloured[:gap + 1], coloured[gap + 1:]
    assert np.all(np.diff(pixels[len(pixels) // 2, field, 1]) >= 0)
    assert pixels[60, bar[0], 1] > 200 and pixels[-80, bar[0], 1] < 50


@pytest.mark.parametrize("job", ["sample -mesh interval:9 -count 7", "variance -mesh cube:3",
                                 "beta -mesh interval:3", "beta -dm_plex_box_faces 4,4 "
                                 "-dm_plex_box_bd periodic,periodic", "beta -mesh cube:2",
                                 "beta -mesh square:3 -prior_boundary dirichlet"])
def test_every_kind_of_field_can_be_pictured(job):
    run(f"{job} -o out.png")
    assert np.asarray(Image.open("out.png")).std() > 0


def test_a_full_disk_leaves_the_older_file(monkeypatch):
    monkeypatch.delenv("OMPI_MCA_btl", raising=False)  # Its shared memory is a larger file.
    Path("out.csv").write_text("older")
    result = attempt("sample -mesh square:200 -count 40 -o out.csv", preexec_fn=lambda:
                     resource.setrlimit(resource.RLIMIT_FSIZE, (10**7, 10**7)))
    assert result.returncode == 1 and "out.csv" in result.stderr
    assert os.listdir() == ["out.csv"] and Path("out.csv").read_text() == "older"


def test_an_interrupt_leaves_the_older_file():
    Path("out.npy").write_text("older")
    process = subprocess.Popen(command("sample -mesh square:60 -count 10000000 -o out.npy"))
    while process.poll() is None and sum(map(os.path.getsize, os.listdir())) < 10**5:
        time.sleep(0.01)
    process.terminate()
    assert process.wait() == -signal.SIGTERM
    assert os.listdir() == ["out.npy"] and Path("out.npy").read_text() == "older"


def test_memory_does_not_grow_with_the_count():
    peaks = []
    for count in (64, 3200):
        run(f"sample -mesh square:100 -count {count} -o out.vtu -report report.json")
        peaks.append(report()["peak_memory_gb"])
    assert peaks[1] < peaks[0] + 0.02  # The fields take 0.26 GB.


def test_progress_shows_only_on_a_terminal():
    job = f"sample -mesh {ANTARCTICA} -count 10000000"
    reader, writer = pty.openpty()
    process = subprocess.Popen(command(job), stderr=writer)
    os.close(writer)
    shown = b""
    while b"%" not in shown:
        shown += os.read(reader, 100)
    process.kill()
    assert b"fields [" in shown
    assert run("sample -mesh square:40").stderr == ""
