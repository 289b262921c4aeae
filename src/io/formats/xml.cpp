#include "io/formats/xml.hpp"

#include <algorithm>

#include "io/files.hpp"
#include "whittle/error.hpp"

namespace whittle {

pugi::xml_document parse_xml(const std::string& path, std::string_view text) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_doctype);
  if (result) return document;
  const std::string_view before = text.substr(0, result.offset);
  throw InputError(quote_path(path) + ", line " +
                   std::to_string(1 + std::count(before.begin(), before.end(), '\n')) +
                   ": the XML is truncated or damaged (" + result.description() + ")");
}

}  // namespace whittle
