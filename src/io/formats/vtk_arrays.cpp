#include "io/formats/vtk_arrays.hpp"

#include "io/binary_numbers.hpp"
#include "io/files.hpp"
#include "io/formats/decompress.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

/// From a name such as "Float64" or "UInt8".
NumberType type_of(pugi::xml_node array) {
  const std::string name = lower_case(array.attribute("type").value());
  const std::size_t digits = std::min(name.find_first_of("123456789"), name.size());
  const std::string kind = name.substr(0, digits);
  const bool is_number = kind == "float" || kind == "int" || kind == "uint";
  return {is_number ? kind.front() : '?',
          parse_number<std::size_t>(name.substr(digits)).value_or(0) / 8};
}

int base64_digit(char letter) {
  if (letter >= 'A' && letter <= 'Z') return letter - 'A';
  if (letter >= 'a' && letter <= 'z') return letter - 'a' + 26;
  if (letter >= '0' && letter <= '9') return letter - '0' + 52;
  return letter == '+' ? 62 : letter == '/' ? 63 : -1;
}

}  // namespace

/// Raw, or in base64 that may be padded between a header and its data.
class VtkFile::Bytes {
 public:
  Bytes(const std::string& path, std::string_view text, bool base64)
      : path_(path), text_(text), base64_(base64) {}

  std::string take(std::uint64_t count) {
    if (count > text_.size() + 1) fail();
    std::string bytes;
    if (!base64_) text_.remove_prefix((bytes = text_.substr(0, count)).size());
    for (; base64_ && bytes.size() < count && !text_.empty(); text_.remove_prefix(1)) {
      const int digit = base64_digit(text_.front());
      if (text_.front() == '=') bit_count_ = 0;
      if (digit < 0) continue;
      bits_ = bits_ << 6U | static_cast<unsigned>(digit);
      if ((bit_count_ += 6) >= 8) bytes += static_cast<char>(bits_ >> (bit_count_ -= 8));
    }
    if (bytes.size() < count) fail();
    return bytes;
  }

  [[noreturn]] void fail() const { refuse_file(path_, "an array is truncated or damaged"); }

 private:
  const std::string& path_;
  std::string_view text_;
  bool base64_;
  unsigned bits_ = 0;
  unsigned bit_count_ = 0;
};

VtkFile::VtkFile(std::string path) : path_(std::move(path)), content_(read_file(path_)) {
  // Raw appended data is not XML, so it is cut out first.
  const std::size_t tag = content_.find("<AppendedData");
  const std::size_t mark = tag == std::string::npos ? tag : content_.find('_', tag);
  if (mark != std::string::npos) appended_ = std::string_view(content_).substr(mark + 1);
  document_ = parse_xml(path_, mark == std::string::npos
                                   ? content_
                                   : content_.substr(0, mark) + "</AppendedData></VTKFile>");
  swapped_ = root().attribute("byte_order").value() == std::string("BigEndian");
}

std::string VtkFile::unpacked(Bytes& bytes) const {
  const bool wide = root().attribute("header_type").value() == std::string("UInt64");
  const auto size = [&]() -> std::uint64_t {
    return wide ? decoded<std::uint64_t>(bytes.take(8).data(), swapped_)
                : decoded<std::uint32_t>(bytes.take(4).data(), swapped_);
  };
  const std::string compressor = root().attribute("compressor").value();
  if (compressor.empty()) return bytes.take(size());
  const std::map<std::string, Compression> methods{{"vtkZLibDataCompressor", Compression::zlib},
                                                   {"vtkLZMADataCompressor", Compression::lzma},
                                                   {"vtkLZ4DataCompressor", Compression::lz4}};
  if (methods.count(compressor) == 0)
    refuse_file(path_,
                "its compressor " + quote(compressor) + " is not known; save it with zlib or none");

  const std::uint64_t blocks = size();
  const std::uint64_t block_size = size();
  const std::uint64_t last_size = size();
  std::vector<std::uint64_t> packed_sizes;
  while (packed_sizes.size() < blocks) packed_sizes.push_back(size());
  std::string result;
  for (std::size_t block = 0; block < packed_sizes.size(); ++block) {
    const std::optional<std::string> part =
        decompressed(methods.at(compressor), bytes.take(packed_sizes[block]),
                     block + 1 == blocks && last_size > 0 ? last_size : block_size);
    if (!part) bytes.fail();
    result += *part;
  }
  return result;
}

bool VtkFile::holds_numbers(pugi::xml_node array) {
  const std::string type = array.attribute("type").value();
  return type != "String" && type != "Bit";
}

std::vector<double> VtkFile::numbers(pugi::xml_node array) const {
  const std::string format = array.attribute("format").as_string("ascii");
  if (format == "ascii") return numbers_in(path_, array.text().get());
  NumberType type = type_of(array);
  type.big_endian = swapped_;
  if (!type.is_known())
    refuse_file(path_, "an array has the unknown type " + quote(array.attribute("type").value()));

  const bool is_appended = format == "appended";
  const std::size_t offset =
      std::min<std::size_t>(array.attribute("offset").as_ullong(), appended_.size());
  Bytes bytes(path_, is_appended ? appended_.substr(offset) : array.text().get(),
              !is_appended ||
                  root().child("AppendedData").attribute("encoding").value() != std::string("raw"));
  return type.read_all(unpacked(bytes));
}

}  // namespace whittle
