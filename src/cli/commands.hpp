#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/progress.hpp"
#include "cli/run.hpp"

namespace whittle {

using Action = std::function<void(Run&, Progress&)>;

// Each reads its command's own options, and gives the work that they describe.
Action sample_command(Options& options);
Action variance_command(Options& options);
Action covariance_command(Options& options);
Action beta_command(Options& options);
Action check_command(Options& options);
Action kl_command(Options& options);
Action condition_command(Options& options);
Action fit_command(Options& options);
Action invert_command(Options& options);
Action mesh_command(Options& options);

struct Command {
  std::string name;
  std::string purpose;
  Action (*prepare)(Options& options);
  std::string example;  ///< Its options, which work in the top folder of Whittle's sources.
};

inline const std::vector<Command> commands{
    {"sample", "draw fields from the prior", &sample_command,
     "-mesh square:128 -prior_range 0.2 -count 4 -o fields.png"},
    {"variance", "the variance at each unknown", &variance_command,
     "-mesh square:64 -prior_boundary neumann -prior_normalize false -o variance.png"},
    {"covariance", "the covariance of each unknown with some points", &covariance_command,
     "-mesh square:64 -prior_range 0.3 -at 0.1,0.5 -o covariance.png"},
    {"beta", "the Robin coefficient on each boundary facet", &beta_command,
     "-mesh square:64 -prior_range 0.3 -o beta.csv"},
    {"check", "how close the prior is to the Matern field, and what would help", &check_command,
     "-mesh square:64 -prior_range 0.3 -o check.png"},
    {"kl", "the leading Karhunen-Loeve modes", &kl_command,
     "-mesh square:48 -prior_range 0.4 -modes 6 -o modes.png"},
    {"condition", "the mean, deviation and samples given measurements at points",
     &condition_command,
     "-mesh auto -data examples/data/rain.csv -prior_sigma 60 -prior_range 40 -noise 10 -o "
     "map.png"},
    {"fit", "the likeliest sigma, range, noise and mean for such measurements", &fit_command,
     "-mesh auto -data examples/data/rain.csv -report fit.json -o map.asc"},
    {"invert", "the mean and deviation given measurements through a matrix", &invert_command,
     "-mesh interval:19 -forward examples/data/averages.mtx -data examples/data/averages.csv "
     "-noise 0.05 -prior_sigma 1 -o profile.png"},
    {"mesh", "describe or convert a mesh, or fill a polygon with triangles", &mesh_command,
     "-outline examples/data/coast.csv -size 2 -o island.msh"}};

}  // namespace whittle
