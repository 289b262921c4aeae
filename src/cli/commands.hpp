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
};

inline const std::vector<Command> commands{
    {"sample", "draw fields from the prior", &sample_command},
    {"variance", "the variance at each unknown", &variance_command},
    {"covariance", "the covariance of each unknown with some points", &covariance_command},
    {"beta", "the Robin coefficient on each boundary facet", &beta_command},
    {"check", "how close the prior is to the Matern field, and what would help", &check_command},
    {"kl", "the leading Karhunen-Loeve modes", &kl_command},
    {"condition", "the mean, deviation and samples given measurements at points",
     &condition_command},
    {"fit", "the likeliest sigma, range, noise and mean for measurements at points", &fit_command},
    {"invert", "the mean and deviation given measurements through a matrix", &invert_command},
    {"mesh", "describe or convert a mesh, or fill a polygon with triangles", &mesh_command}};

}  // namespace whittle
