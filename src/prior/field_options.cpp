#include "prior/field_options.hpp"

#include <set>

#include "io/files.hpp"

namespace whittle {
namespace {

std::optional<Field::File> as_file(const std::string& text) {
  const auto is_table = [](const std::string& path) {
    const std::set<std::string> extensions{".csv", ".npy", ".txt", ".tsv",  ".dat",  ".gslib",
                                           ".out", ".md",  ".vtu", ".pvtu", ".xdmf", ".xmf"};
    return extensions.count(extension_of(path)) > 0;
  };
  if (is_table(text)) return Field::File{text};
  const std::size_t colon = text.rfind(':');
  if (colon == std::string::npos || !is_table(text.substr(0, colon))) return std::nullopt;
  return Field::File{text.substr(0, colon), text.substr(colon + 1)};
}

struct LabelledNumbers {
  std::optional<std::string> label;
  std::vector<double> numbers;
};

/// A label's numbers run up to the next label, or to `most` of them.
std::optional<std::vector<LabelledNumbers>> groups_in(const std::string& text, std::size_t most) {
  std::vector<LabelledNumbers> groups;
  for (const std::string& item : split(text, ',')) {
    const std::size_t equals = item.rfind('=');
    if (equals != std::string::npos) {
      groups.push_back({item.substr(0, equals), {}});
    } else if (groups.empty() || groups.back().numbers.size() == most) {
      groups.emplace_back();
    }
    const std::optional<double> number = parse_number<double>(item.substr(equals + 1));
    if (!number) return std::nullopt;
    groups.back().numbers.push_back(*number);
  }
  return groups;
}

std::optional<std::vector<Field>> parse_fields(const std::string& text, std::size_t most) {
  if (const std::optional<Field::File> file = as_file(text)) return std::vector<Field>{*file};
  const std::optional<std::vector<LabelledNumbers>> groups = groups_in(text, most);
  if (!groups) return std::nullopt;
  const std::vector<double>& first = groups->front().numbers;
  if (groups->size() == 1 && !groups->front().label)
    return std::vector<Field>(first.begin(), first.end());

  std::vector<Field::ByLabel> components(first.size());
  for (const auto& [label, numbers] : *groups) {
    if (numbers.size() != first.size() || (!label && components.front().elsewhere))
      return std::nullopt;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (label) {
        components[i].values.emplace_back(*label, numbers[i]);
      } else {
        components[i].elsewhere = numbers[i];
      }
    }
  }
  return std::vector<Field>(components.begin(), components.end());
}

}  // namespace

std::optional<Field> field_option(Options& options, const std::string& name,
                                  const std::string& help) {
  const std::optional<std::string> text = options.text(name, "FIELD", help);
  if (!text) return std::nullopt;
  const std::optional<std::vector<Field>> fields = parse_fields(*text, 1);
  if (!fields)
    options.refuse(name, *text, "a number, a .csv, .npy, .vtu or .xdmf file, or LABEL=NUMBER,...");
  return fields->front();
}

std::optional<std::vector<Field>> fields_option(Options& options, const std::string& name,
                                                const std::string& help) {
  const std::optional<std::string> text = options.text(name, "FIELDS", help);
  if (!text) return std::nullopt;
  std::optional<std::vector<Field>> fields = parse_fields(*text, SIZE_MAX);
  if (!fields) {
    options.refuse(
        name, *text,
        "numbers with commas between them, a .csv, .npy, .vtu or .xdmf file, or LABEL=NUMBERS,...");
  }
  return fields;
}

}  // namespace whittle
