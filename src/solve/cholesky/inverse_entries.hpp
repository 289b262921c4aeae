#pragma once

#include <functional>
#include <vector>

#include "solve/cholesky/cholesky.hpp"
#include "solve/pencil.hpp"

namespace whittle {

/// Gives some linear functions of a selected inverse's entries, such as its diagonal.
using InverseReader = std::function<std::vector<double>(const SelectedInverse&)>;

struct InverseEntries {
  std::vector<double> values;
  std::vector<double> errors;  ///< Relative, or 1 for a value that is not positive.
};

/// Collective. Reads `count` values from L^-power inverse(M), as a sum of selected inversions that
/// the ranks share. Each rank holds the whole pencil and its analysis. A tolerance above 1e-7
/// takes fewer inversions.
InverseEntries read_inverse_power(MPI_Comm comm, Pencil& pencil, const Cholesky& analysis,
                                  double power, std::size_t count, const InverseReader& read,
                                  double tolerance = 0);

}  // namespace whittle
