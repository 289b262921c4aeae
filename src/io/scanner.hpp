#pragma once

#include <string>
#include <string_view>

#include "io/binary_numbers.hpp"
#include "support/text.hpp"

namespace whittle {

/// Walks through a file that mixes text and binary. Whatever goes wrong is an InputError that names
/// the file and the place.
class Scanner {
 public:
  explicit Scanner(std::string path);

  std::size_t remaining() const { return content_.size() - position_; }

  /// Whether only white space is left.
  bool at_end();
  bool next_is(std::string_view text) const {
    return content_.compare(position_, text.size(), text) == 0;
  }
  std::string_view word();

  /// The rest of the line, without white space at its ends.
  std::string_view rest_of_line();
  std::string_view bytes(std::size_t count);

  /// Moves past the next occurrence of some text.
  void skip_past(std::string_view text);

  /// From now on, binary numbers have the other byte order.
  void swap_bytes() { swapped_ = true; }

  template <class Number>
  Number text() {
    const std::string_view spelling = word();
    const std::optional<Number> number = parse_number<Number>(spelling);
    if (!number) fail("expected a number, and found " + quote(spelling));
    return *number;
  }

  template <class Number>
  Number binary() {
    return decoded<Number>(bytes(sizeof(Number)).data(), swapped_);
  }

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  [[noreturn]] void fail_at_end();

  std::string path_;
  std::string content_;
  std::size_t position_ = 0;
  bool swapped_ = false;
  bool has_binary_ = false;
};

}  // namespace whittle
