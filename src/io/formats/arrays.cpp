#include "io/formats/arrays.hpp"

#include <climits>
#include <numeric>
#include <set>

#include "io/files.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {

void refuse_file(const std::string& path, const std::string& cause) {
  throw InputError(quote_path(path) + ": " + cause);
}

pugi::xml_document parse_xml(const std::string& path, std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_doctype);
  if (result) return document;
  const std::string_view before = text.substr(0, result.offset);
  throw InputError(quote_path(path) + ", line " +
                   std::to_string(1 + std::count(before.begin(), before.end(), '\n')) +
                   ": the XML is truncated or damaged (" + result.description() + ")");
}

std::vector<double> numbers_in(const std::string& path, std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  std::vector<double> numbers;
  for (std::size_t start = text.find_first_not_of(spaces); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(spaces, start);
    const std::string_view word = text.substr(start, end - start);
    const std::optional<double> number = parse_number<double>(word);
    if (!number)
      refuse_file(path, "entry " + std::to_string(numbers.size()) + " of an array is " +
                            quote(word) + ", not a number");
    numbers.push_back(*number);
    start = text.find_first_not_of(spaces, end);
  }
  return numbers;
}

std::int64_t as_index(double number) {
  return number >= 0 && number < 0x1p53 ? std::llround(number) : -1;
}

void add_nodes(MeshBuilder& builder, const std::vector<double>& coordinates, std::size_t per_node) {
  if (per_node < 1 || per_node > 3 || coordinates.size() % per_node != 0)
    builder.fail("the points do not have 1, 2 or 3 coordinates each");
  for (std::size_t node = 0; node < coordinates.size() / per_node; ++node) {
    Point point{};
    std::copy_n(&coordinates[node * per_node], per_node, point.begin());
    builder.add_node(static_cast<std::int64_t>(node), point);
  }
}

void add_element(MeshBuilder& builder, const ElementType& type, const std::vector<double>& numbers,
                 std::size_t first, std::optional<double> label) {
  if (type.nodes < type.corners || first > numbers.size() ||
      numbers.size() - first < static_cast<std::size_t>(type.nodes)) {
    builder.fail("the list of cells' nodes ends too soon, at entry " + std::to_string(first));
  }
  std::array<std::int64_t, 8> tags{};
  std::transform(&numbers[first], &numbers[first] + type.corners, tags.begin(), &as_index);
  const std::int64_t group = label ? as_index(*label) : -1;
  builder.add_element(
      type, tags.data(),
      group >= 0 && group <= INT_MAX ? std::vector{static_cast<int>(group)} : std::vector<int>());
}

std::optional<ElementType> element_named(const std::string& name, int nodes) {
  const std::vector<std::pair<std::string, std::pair<int, int>>> shapes{
      {"polyvertex", {0, 1}},
      {"sphere", {0, 1}},
      {"polyline", {1, 2}},
      {"edge", {1, 2}},
      {"interval", {1, 2}},
      {"bar", {1, 2}},
      {"beam", {1, 2}},
      {"truss", {1, 2}},
      {"tri", {2, 3}},
      {"quad", {2, 4}},
      {"shell", {2, nodes == 3 || nodes == 6 ? 3 : 4}},
      {"tet", {3, 4}},
      {"pyr", {3, 5}},
      {"wedge", {3, 6}},
      {"hex", {3, 8}}};
  for (const auto& [start, shape] : shapes) {
    if (!starts_with(lower_case(name), start)) continue;
    const std::string digits = name.substr(name.find_last_not_of("0123456789") + 1);
    const ElementType type{shape.first, shape.second,
                           nodes > 0 ? nodes : parse_number<int>(digits).value_or(shape.second)};
    if (type.nodes >= type.corners) return type;
  }
  return std::nullopt;
}

bool is_label_array(const std::string& name) {
  const std::set<std::string> names{"gmsh:physical", "cellentityids", "medit:ref", "material",
                                    "materialids",   "cell_tags",     "label"};
  return names.count(lower_case(name)) > 0;
}

void add_column(Table& table, const std::string& name, std::vector<double> values) {
  if (table.columns.empty()) {
    table.lines.resize(values.size());
    std::iota(table.lines.begin(), table.lines.end(), 1);
  }
  if (values.size() != table.rows()) return;  // A vector field.
  const auto bad = std::find_if(values.begin(), values.end(),
                                [](double value) { return !std::isfinite(value); });
  const std::string fault = bad == values.end() ? ""
                                                : "entry " + std::to_string(bad - values.begin()) +
                                                      " of " + quote(name) + " is not finite";
  table.columns.push_back({lower_case(name), std::move(values), {}, fault});
}

}  // namespace whittle
