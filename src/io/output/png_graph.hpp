#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace whittle {

/// Curves on one pair of axes. Later ones are drawn over earlier ones.
struct Graph {
  struct Curve {
    std::vector<double> x;
    std::vector<double> y;
    std::uint32_t colour;  ///< 0xRRGGBB.
    std::string name;      ///< For the legend, unless it is empty.
  };

  std::string title;
  std::string x_name;
  std::string y_name;
  std::vector<Curve> curves;
};

/// The bytes of a PNG file.
std::string png_of(const Graph& graph);

}  // namespace whittle
