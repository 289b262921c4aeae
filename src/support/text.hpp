// Numbers to and from text, whatever the locale.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace whittle {

/// The number that the whole of `text` spells, if it spells one.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  Number number{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

std::string to_text(double number, int digits = 6);
std::string lower_case(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator);
std::string_view trim(std::string_view text, std::string_view unwanted = " \t\r");
bool starts_with(std::string_view text, std::string_view start);

/// Someone's text for use in a message: in quotes, cut short, and without control characters.
std::string quote(std::string_view text);

/// The fewest insertions, deletions and changes of one character that turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to);
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace whittle
