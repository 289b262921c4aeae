#pragma once

#include "io/formats/arrays.hpp"
#include "io/formats/xml.hpp"

namespace whittle {

/// A VTK XML file, whose arrays may be text, base64 or raw, inline or appended, and compressed by
/// zlib, LZMA or LZ4.
class VtkFile {
 public:
  explicit VtkFile(std::string path);

  const std::string& path() const { return path_; }
  pugi::xml_node root() const { return document_.child("VTKFile"); }

  static bool holds_numbers(pugi::xml_node array);
  std::vector<double> numbers(pugi::xml_node array) const;

 private:
  class Bytes;
  std::string unpacked(Bytes& bytes) const;

  std::string path_;
  std::string content_;
  std::string_view appended_;
  pugi::xml_document document_;
  bool swapped_ = false;
};

}  // namespace whittle
