// Fields as option values: "0.2", "sea=0.2,land=0.01", "0.2,land=0.01", "range.csv" or
// "fields.csv:range". With several components: "2,0,1", "a=2,0,1,b=1,0,1" or "theta.csv".
#pragma once

#include "petsc/options.hpp"
#include "whittle/field.hpp"

namespace whittle {

std::optional<Field> field_option(Options& options, const std::string& name,
                                  const std::string& help);

/// A file without a column is given once, and stands for all the components.
std::optional<std::vector<Field>> fields_option(Options& options, const std::string& name,
                                                const std::string& help);

}  // namespace whittle
