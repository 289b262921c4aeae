#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace whittle {
namespace {

/// The bytes of the first character; 0 for a control character or one that is not UTF-8.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  if (byte(0) < 0x80) return byte(0) >= ' ' && byte(0) != 0x7F ? 1 : 0;
  const std::size_t length = byte(0) < 0xE0 ? 2 : 3;
  if (byte(0) < 0xC2 || byte(0) > 0xEC || (byte(0) == 0xE0 && byte(1) < 0xA0)) return 0;
  return (byte(1) & 0xC0) == 0x80 && (byte(length - 1) & 0xC0) == 0x80 ? length : 0;
}

}  // namespace

std::string to_text(double number, int digits) {
  std::array<char, 32> buffer{};
  char* end =
      std::to_chars(buffer.begin(), buffer.end(), number, std::chars_format::general, digits).ptr;
  return {buffer.data(), end};
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> words(1);
  for (const char letter : text) {
    if (letter == separator) {
      words.emplace_back();
    } else {
      words.back() += letter;
    }
  }
  return words;
}

std::string join(const std::vector<std::string>& words, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) result += separator;
    result += words[i];
  }
  return result;
}

std::string_view trim(std::string_view text, std::string_view unwanted) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 200;
  std::string shown = "'";
  while (!text.empty() && shown.size() <= longest) {
    const std::size_t length = printable_length(text);
    shown += length > 0 ? text.substr(0, length) : "?";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < to.size(); ++j) {
      const std::size_t changed = diagonal + (letter == to[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({changed, row[j] + 1, row[j + 1] + 1});
    }
  }
  return row.back();
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  // A candidate that ends with the word ("-range" for "-prior_range") beats any misspelling.
  const std::string_view stem = word.substr(std::min(word.find_first_not_of('-'), word.size()));
  const auto distance = [&](const std::string& candidate) {
    const std::string ending = "_" + std::string(stem);
    const bool ends_with_stem = candidate.size() > ending.size() &&
                                candidate.substr(candidate.size() - ending.size()) == ending;
    return ends_with_stem ? 0 : edit_distance(word, candidate);
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

}  // namespace whittle
