#include "io/absent/absent.hpp"
#include "io/output/png_graph.hpp"
#include "io/output/writer.hpp"

namespace whittle {

std::unique_ptr<Writer> make_png_writer(const Writer::Task& /*task*/) {
  refuse_absent("drawing a PNG picture", "Cairo");
}

std::string png_of(const Graph& /*graph*/) {
  refuse_absent("drawing a PNG picture", "Cairo");
}

}  // namespace whittle
