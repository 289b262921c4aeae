#include "io/binary_numbers.hpp"

#include <cmath>
#include <cstdint>

namespace whittle {
namespace {

using Decoder = double (*)(const char* bytes, bool swapped);

template <class Number>
double as_double(const char* bytes, bool swapped) {
  return static_cast<double>(decoded<Number>(bytes, swapped));
}

double half_precision(const char* bytes, bool swapped) {
  const int bits = decoded<std::uint16_t>(bytes, swapped);
  const int fraction = bits % 1024;
  const int exponent = bits / 1024 % 32;
  const double size = exponent == 0   ? std::ldexp(fraction, -24)
                      : exponent < 31 ? std::ldexp(1024 + fraction, exponent - 25)
                      : fraction == 0 ? INFINITY
                                      : NAN;
  return bits >= 0x8000 ? -size : size;
}

Decoder decoder_of(const NumberType& type) {
  struct Known {
    char kind;
    std::size_t size;
    Decoder decoder;
  };
  static constexpr std::array<Known, 11> types{{{'f', 8, &as_double<double>},
                                                {'f', 4, &as_double<float>},
                                                {'f', 2, &half_precision},
                                                {'i', 8, &as_double<std::int64_t>},
                                                {'i', 4, &as_double<std::int32_t>},
                                                {'i', 2, &as_double<std::int16_t>},
                                                {'i', 1, &as_double<std::int8_t>},
                                                {'u', 8, &as_double<std::uint64_t>},
                                                {'u', 4, &as_double<std::uint32_t>},
                                                {'u', 2, &as_double<std::uint16_t>},
                                                {'u', 1, &as_double<std::uint8_t>}}};
  for (const Known& known : types) {
    if (known.kind == type.kind && known.size == type.size) return known.decoder;
  }
  return nullptr;
}

}  // namespace

bool NumberType::is_known() const {
  return decoder_of(*this) != nullptr;
}

double NumberType::read(const char* bytes) const {
  return decoder_of(*this)(bytes, big_endian);
}

std::vector<double> NumberType::read_all(std::string_view bytes) const {
  const Decoder decoder = decoder_of(*this);
  std::vector<double> numbers(bytes.size() / size);
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = decoder(&bytes[i * size], big_endian);
  return numbers;
}

}  // namespace whittle
