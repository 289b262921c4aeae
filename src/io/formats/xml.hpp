#pragma once

#include <pugixml.hpp>

#include <string>
#include <string_view>

namespace whittle {

/// A document that is not well formed is an InputError that gives the line.
pugi::xml_document parse_xml(const std::string& path, std::string_view text);

}  // namespace whittle
