// What the two solver routes would cost, from the size of a problem alone.
#pragma once

namespace whittle {

struct Workload {
  double unknowns = 0;
  int dimension = 0;
  int ranks = 1;
  double solves = 0;
  double factors = 1;        ///< How many shifted matrices share those solves.
  bool is_analysed = false;  ///< Whether a factor's pattern is known already.
};

/// On each rank, for a bulky mesh. A thin one needs less.
double estimated_factor_bytes(const Workload& work);

/// The part of that which holds vectors and copies of the matrices.
double block_bytes(const Workload& work);

bool factor_is_faster(const Workload& work);

}  // namespace whittle
