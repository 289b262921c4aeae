#include "matern/variance/spot_check.hpp"

#include "matern/variance/exact.hpp"
#include "support/hash.hpp"

namespace whittle {
namespace {

struct Ticket {
  std::uint64_t draw;
  PetscInt index;
};

void keep_lowest(std::vector<Ticket>& tickets, std::size_t count) {
  Ticket* end = tickets.data() + std::min(count, tickets.size());
  std::partial_sort(tickets.data(), end, tickets.data() + tickets.size(),
                    [](const Ticket& a, const Ticket& b) { return a.draw < b.draw; });
  tickets.resize(end - tickets.data());
}

}  // namespace

double random_sign(std::int64_t key, std::uint64_t stream) {
  return (scramble(scramble(stream) + key) >> 63) != 0 ? -1 : 1;
}

void SpotCheck::grow_to(std::int64_t count) {
  if (count <= solves()) return;
  std::vector<Ticket> tickets;
  const std::vector<std::int64_t>& keys = field_.readout().keys;
  for (PetscInt value = 0; value < field_.readout().size(); ++value) {
    if (field_.varies(value)) tickets.push_back({scramble(keys[value]), first_ + value});
  }
  keep_lowest(tickets, count);
  tickets = gather_to_all(field_.comm(), tickets);
  keep_lowest(tickets, count);
  std::vector<PetscInt> added;
  for (std::size_t i = indices_.size(); i < tickets.size(); ++i) added.push_back(tickets[i].index);
  const std::vector<double> values = variance_at(field_, added);
  indices_.insert(indices_.end(), added.begin(), added.end());
  truth_.insert(truth_.end(), values.begin(), values.end());
}

double SpotCheck::error_of(const std::vector<double>& estimate) const {
  double mean_square = 0;
  for (std::size_t i = 0; i < indices_.size(); ++i) {
    const PetscInt value = indices_[i] - first_;
    if (value < 0 || value >= field_.readout().size()) continue;
    const double error = estimate[value] / truth_[i] - 1;
    mean_square += error * error / static_cast<double>(indices_.size());
  }
  return std::sqrt(reduce(field_.comm(), mean_square, MPI_SUM));
}

}  // namespace whittle
