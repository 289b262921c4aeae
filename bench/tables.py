#!/usr/bin/python3
"""Print the tables of docs/performance.md. Usage: bench/run [TABLE ...]"""
import sys

from default_job import circulant, default_growth, default_job, fit_with_extension
from elements import cell_values, elements
from large_data import large_data
from methods import estimators, fractional, gmres, modes
from nonlinear import eigenpairs, refinement
from one_core import beta, kernels, speed
from scaling import growth, largest, ranks, traffic

TABLES = {table.__name__: table for table in (
    default_job, default_growth, fit_with_extension, circulant, speed, beta, kernels,
    ranks, growth, largest, traffic, fractional, modes, gmres, estimators, elements, cell_values,
    large_data, refinement, eigenpairs)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(TABLES):
        sys.exit(f"The tables are: {', '.join(TABLES)}")
    for chosen in sys.argv[1:] or TABLES:
        TABLES[chosen]()
