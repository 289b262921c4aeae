#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <string_view>
#include <vector>

namespace whittle {

/// From its bytes, which are in the other order if `swapped`.
template <class Number>
Number decoded(const char* bytes, bool swapped) {
  std::array<char, sizeof(Number)> raw{};
  std::copy_n(bytes, raw.size(), raw.begin());
  if (swapped) std::reverse(raw.begin(), raw.end());
  Number number{};
  std::memcpy(&number, raw.data(), raw.size());
  return number;
}

/// How a file stores a number.
struct NumberType {
  char
      kind;  ///< As in NumPy: 'f' for floating point, 'i' for signed and 'u' for unsigned integers.
  std::size_t size;
  bool big_endian = false;

  bool is_known() const;

  /// The type must be known.
  double read(const char* bytes) const;
  std::vector<double> read_all(std::string_view bytes) const;
};

}  // namespace whittle
