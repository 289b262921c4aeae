#include "io/formats/arrays.hpp"

#include <set>

#include "io/files.hpp"
#include "support/text.hpp"
#include "whittle/error.hpp"

namespace whittle {

void refuse_file(const std::string& path, const std::string& cause) {
  throw InputError(quote_path(path) + ": " + cause);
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

std::optional<ElementType> element_named(const std::string& name, int nodes) {
  if (name == "polygon" && (nodes == 3 || nodes == 4)) return ElementType{2, nodes, nodes};
  static const std::vector<std::pair<std::string, std::pair<int, int>>> shapes{
      {"polyvertex", {0, 1}}, {"polyline", {1, 2}}, {"edge", {1, 2}}, {"interval", {1, 2}},
      {"tri", {2, 3}},        {"quad", {2, 4}},     {"tet", {3, 4}},  {"pyr", {3, 5}},
      {"wedge", {3, 6}},      {"hex", {3, 8}}};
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
                                    "materialids",   "cell_tags",     "label",     "name_to_read"};
  return names.count(lower_case(name)) > 0;
}

}  // namespace whittle
