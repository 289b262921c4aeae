#include "io/table.hpp"

#include <algorithm>

#include "io/csv/csv.hpp"
#include "io/files.hpp"
#include "io/formats/formats.hpp"
#include "io/markers.hpp"
#include "io/npy.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {
namespace {

Table read_mesh_arrays(const std::string& path, const std::vector<Piece>& pieces) {
  Table table = point_table(path, pieces);
  if (!table.columns.empty()) return table;
  table = read_cell_table(path);
  const auto is_coordinate = [](const Table::Column& column) {
    return column.name == "x" || column.name == "y" || column.name == "z";
  };
  table.columns.erase(std::remove_if(table.columns.begin(), table.columns.end(), is_coordinate),
                      table.columns.end());
  return table;
}

}  // namespace

void Table::Column::note_gaps() {
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isfinite(values[row])) continue;
    std::string& trouble = std::isnan(values[row]) ? gap : fault;
    if (trouble.empty()) {
      trouble = "entry " + std::to_string(row) + (name.empty() ? "" : " of " + quote(name)) + ": " +
                to_text(values[row]) + " is not a finite number";
    }
    values[row] = NAN;
  }
}

bool Table::has_header() const {
  return std::any_of(columns.begin(), columns.end(),
                     [](const Column& column) { return !column.name.empty(); });
}

const Table::Column* Table::find(const std::string& name) const {
  const Column* found = nullptr;
  for (const Column& column : columns) {
    if (column.name != lower_case(trim(name))) continue;
    if (found != nullptr)
      throw InputError(quote_path(path) + " has two columns named " + quote(name));
    found = &column;
  }
  return found;
}

const Table::Column& Table::column(const std::string& name) const {
  if (const Column* named = find(name)) return *named;
  const std::size_t number = parse_number<std::size_t>(name).value_or(0);
  if (number >= 1 && number <= columns.size()) return columns[number - 1];
  throw InputError(quote_path(path) + " has no column " + quote(name) + "; it has " + listed());
}

std::string Table::listed() const {
  if (!has_header()) return "no header, and columns 1 to " + std::to_string(columns.size());
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(quote(column.name));
  return join(names, ", ");
}

const std::vector<double>& Table::numbers(const Column& column, bool allow_gaps) const {
  const std::string& trouble = column.fault.empty() && !allow_gaps ? column.gap : column.fault;
  if (!trouble.empty()) throw InputError(quote_path(path) + ", " + trouble);
  return column.values;
}

bool is_text_table(const std::string& path) {
  return extension_of(path) != ".npy" && !is_vtu(path) && !is_xdmf(path);
}

Table read_table(const std::string& path, const TableRequest& request) {
  const auto pieces = read_pieces(path, Contents::point_arrays);
  Table table = pieces                ? read_mesh_arrays(path, *pieces)
                : is_text_table(path) ? read_csv(path, request)
                                      : read_npy(path, request);
  mark_missing(table, request.missing);
  return table;
}

Table read_cell_table(const std::string& path) {
  const auto pieces = read_pieces(path, Contents::cell_arrays);
  return pieces ? cell_table(path, *pieces) : read_table(path);
}

}  // namespace whittle
