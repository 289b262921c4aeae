#pragma once

#include <string>

namespace whittle {

bool file_exists(const std::string& path);

/// Whether two paths lead to one file, which need not exist yet.
bool same_file(const std::string& first, const std::string& second);

/// In lower case, with its dot; empty if there is none.
std::string extension_of(const std::string& path);

/// The path of a file that the file at `path` names.
std::string beside(const std::string& path, const std::string& name);

/// A path for a message, in full.
std::string quote_path(const std::string& path);

/// The whole of a file. One that is missing, unreadable or empty is an InputError.
std::string read_file(const std::string& path);

bool is_vtu(const std::string& path);
bool is_xdmf(const std::string& path);

}  // namespace whittle
