#include "io/output/png_graph.hpp"

#include "io/output/axes.hpp"

namespace whittle {

std::string png_of(const Graph& graph) {
  std::vector<double> all_x;
  std::vector<double> all_y{0};
  for (const Graph::Curve& curve : graph.curves) {
    all_x.insert(all_x.end(), curve.x.begin(), curve.x.end());
    all_y.insert(all_y.end(), curve.y.begin(), curve.y.end());
  }
  Canvas canvas(860, 570);
  const Frame frame{100, 50, 720, 460, Scale::around(all_x), Scale::around(all_y)};
  canvas.text({frame.left + frame.width / 2, frame.top - 20}, 0.5, graph.title);
  draw_axes(canvas, frame, graph.x_name, graph.y_name);

  Canvas::Position legend{frame.left + frame.width / 2, frame.top + 20};
  for (const Graph::Curve& curve : graph.curves) {
    std::vector<Canvas::Position> path(curve.x.size());
    for (std::size_t i = 0; i < path.size(); ++i) path[i] = frame.position(curve.x[i], curve.y[i]);
    canvas.curve(path, curve.colour);
    if (curve.name.empty()) continue;
    canvas.curve({legend, {legend[0] + 30, legend[1]}}, curve.colour);
    canvas.text({legend[0] + 40, legend[1]}, 0, curve.name);
    legend[1] += 22;
  }
  return canvas.png();
}

}  // namespace whittle
