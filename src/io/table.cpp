#include "io/table.hpp"

#include "io/csv.hpp"
#include "io/files.hpp"
#include "io/npy.hpp"
#include "petsc/text.hpp"
#include "whittle/error.hpp"

namespace whittle {

const Table::Column* Table::find(const std::string& name) const {
  for (const Column& column : columns) {
    if (column.name == lower_case(name)) return &column;
  }
  return nullptr;
}

const std::vector<double>& Table::numbers(const Column& column) const {
  if (!column.fault.empty()) throw InputError(quote_path(path) + ", " + column.fault);
  return column.values;
}

Table read_table(const std::string& path) {
  return extension_of(path) == ".npy" ? read_npy(path) : read_csv(path);
}

}  // namespace whittle
