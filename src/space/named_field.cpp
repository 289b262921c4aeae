#include "space/named_field.hpp"

namespace whittle {

bool NamedField::is_listed() const {
  return !std::holds_alternative<double>(field.source()) &&
         !std::holds_alternative<Field::Function>(field.source());
}

std::vector<double> NamedField::checked(MPI_Comm comm, std::vector<double> values) const {
  collectively(comm, [&] {
    for (const double value : values) require_sign(value, sign, name);
  });
  return values;
}

std::vector<double> NamedField::sampled(MPI_Comm comm, std::size_t count,
                                        const std::function<Point(std::size_t)>& place) const {
  if (const auto* constant = std::get_if<double>(&field.source())) {
    require_sign(*constant, sign, name);
    return std::vector(count, *constant);
  }
  std::vector<double> values(count);
  collectively(comm, [&] {
    const auto& function = std::get<Field::Function>(field.source());
    for (std::size_t i = 0; i < count; ++i) values[i] = function(place(i));
  });
  return checked(comm, std::move(values));
}

}  // namespace whittle
