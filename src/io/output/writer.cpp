#include "io/output/writer.hpp"

#include "io/files.hpp"
#include "petsc/options.hpp"
#include "whittle/error.hpp"

namespace whittle {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the writers declare little-endian data");

WriterMaker writer_for(const std::string& path) {
  const Names<WriterMaker> makers{{".vtu", &make_vtu_writer},
                                  {".csv", &make_csv_writer},
                                  {".npy", &make_npy_writer},
                                  {".png", &make_png_writer}};
  std::vector<std::string> extensions;
  for (const auto& [extension, maker] : makers) {
    if (extension == extension_of(path)) return maker;
    extensions.push_back(extension);
  }
  throw InputError("the output " + quote_path(path) + " must end in one of " +
                   join(extensions, ", "));
}

}  // namespace whittle
