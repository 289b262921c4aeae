#include "cli/commands.hpp"
#include "io/files.hpp"
#include "io/output/png_graph.hpp"
#include "whittle/prior_check.hpp"

namespace whittle {
namespace {

Graph graph_of(const PriorCheck& found) {
  Graph graph{"The prior's correlation", "distance in ranges", "correlation", {}};
  const auto add = [&](const PriorCheck::Curve& curve, std::uint32_t colour, const char* name) {
    graph.curves.push_back({curve.distances, curve.correlations, colour, name});
  };
  for (const PriorCheck::Source& source : found.sources)
    add(source.curve, 0xC8C8C8, graph.curves.empty() ? "from each source" : "");
  add(found.matern, 0x000000, "Matérn");
  add(found.sources[0].curve, 0x0072B2, "from the source farthest from the boundary");
  if (found.correlation_error)
    add(found.sources[found.worst_source].worst_curve, 0xD55E00,
        "from the worst source, in the worst direction");
  return graph;
}

}  // namespace

Action check_command(Options& /*options*/) {
  return [](Run& run, Progress& progress) {
    if (run.output_path() && extension_of(*run.output_path()) != ".png")
      throw InputError("check draws a picture, so -o must end in .png; -report has the numbers");
    constexpr std::int64_t sources = 20;
    run.expect_samples(2 * sources);
    const Prior& prior = run.prior();
    progress.show("checking");
    PriorCheck found = prior.check();
    found.worst_variance_at = run.coordinates_of(found.worst_variance_at);
    for (PriorCheck::Source& source : found.sources) {
      source.point = run.coordinates_of(source.point);
      source.worst_target = run.coordinates_of(source.worst_target);
    }
    if (run.output_path()) run.write_text(".png", [&] { return png_of(graph_of(found)); });
    for (const Fact& fact : found.facts(run.coordinate_count())) run.report(fact.name, fact.value);
  };
}

}  // namespace whittle
