#include "io/absent/absent.hpp"
#include "io/output/writer.hpp"

namespace whittle {

std::unique_ptr<Writer> make_png_writer(const Writer::Task& /*task*/) {
  refuse_absent("drawing a PNG picture", "Cairo");
}

}  // namespace whittle
