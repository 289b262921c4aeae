#include "io/formats/netcdf_header.hpp"

#include <cstdint>

#include "io/scanner.hpp"

namespace whittle {
namespace {

class HeaderWalk {
 public:
  HeaderWalk(Scanner& in, int version) : in_(in), version_(version) {}

  void run() {
    number();  // Of records.
    const std::uint64_t dimensions = list();
    for (std::uint64_t left = dimensions; left > 0; --left) {
      skip_padded(count());
      number();
    }
    skip_attributes();
    for (std::uint64_t left = list(); left > 0; --left) {
      skip_name();
      for (std::uint64_t rank = count(); rank > 0; --rank) {
        if (number() >= dimensions) in_.fail("an array has an unknown dimension");
      }
      skip_attributes();
      type_size();
      number();
      in_.bytes(version_ == 1 ? 4 : 8);
    }
  }

 private:
  std::uint64_t number() {
    return version_ == 5 ? in_.binary<std::uint64_t>() : in_.binary<std::uint32_t>();
  }

  std::uint64_t count() {
    const std::uint64_t items = number();
    if (items > in_.remaining())
      in_.fail("the file is too short for " + std::to_string(items) +
               " items; it may have been truncated");
    return items;
  }

  std::uint64_t list() {
    in_.bytes(4);
    return count();
  }

  std::uint64_t type_size() {
    constexpr std::array<std::uint64_t, 12> sizes{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const auto type = in_.binary<std::uint32_t>();
    if (type == 0 || type >= sizes.size()) in_.fail("an array has an unknown type");
    return sizes[type];
  }

  void skip_padded(std::uint64_t bytes) { in_.bytes((bytes + 3) / 4 * 4); }

  void skip_name() {
    constexpr std::uint64_t longest = 256;  // The library copies a name into a buffer of this size.
    const std::uint64_t length = count();
    if (length > longest) in_.fail("the name of an array is too long");
    skip_padded(length);
  }

  void skip_attributes() {
    for (std::uint64_t left = list(); left > 0; --left) {
      skip_padded(count());
      const std::uint64_t size = type_size();
      skip_padded(size * count());
    }
  }

  Scanner& in_;
  int version_;
};

}  // namespace

void require_sound_netcdf_header(const std::string& path) {
  Scanner in(path);
  if (!in.next_is("CDF")) return;
  in.swap_bytes();
  HeaderWalk(in, in.bytes(4).back()).run();
}

}  // namespace whittle
