// A panel for each of the first few fields: a map with a colour bar, or in 1D a graph.
#include "io/output/axes.hpp"
#include "io/output/raster.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::size_t most_panels = 6;
constexpr int left_margin = 90;
constexpr int right_margin = 125;
constexpr int top_margin = 40;
constexpr int bottom_margin = 54;
constexpr int least_height = 120;

class PngWriter : public Writer {
 public:
  explicit PngWriter(Task task)
      : task_(std::move(task)),
        panels_(std::min(task_.names.size(), most_panels)),
        across_(panels_ == 4 ? 2 : std::min<std::size_t>(panels_, 3)),
        raster_(task_.sites, panels_ == 1 ? 720 : 440),
        is_graph_(task_.sites.space_dimension == 1),
        height_(is_graph_ ? raster_.width() / 2 : std::max(raster_.height(), least_height)),
        canvas_(static_cast<int>(across_) * panel_width(),
                static_cast<int>((panels_ + across_ - 1) / across_) * panel_height()) {
    if (panels_ == task_.names.size()) return;
    notify(PETSC_COMM_SELF, "the picture shows the first " + std::to_string(panels_) + " fields");
  }

  void add(const std::vector<double>& field) override {
    if (drawn_ == panels_) return;
    const auto [row, column] = std::div(static_cast<int>(drawn_), static_cast<int>(across_));
    const double left = column * panel_width() + left_margin;
    const double top = row * panel_height() + top_margin;
    std::string title = task_.names[drawn_++];
    const Box& box = raster_.box();
    if (task_.sites.dimension == 3) title += " at z = " + to_text((box.low[2] + box.high[2]) / 2);
    canvas_.text({left + raster_.width() / 2.0, top - 18}, 0.5, title);
    if (field.empty()) return;
    is_graph_ ? draw_graph(left, top, field) : draw_map(left, top, field);
  }

  void finish() override { task_.file.write(canvas_.png()); }

 private:
  int panel_width() const { return left_margin + raster_.width() + right_margin; }
  int panel_height() const { return top_margin + height_ + bottom_margin; }

  /// The raster's box, at the top left of its pixels.
  Frame frame_at(double left, double top) const {
    const auto scale = [&](int direction) {
      const int axis = raster_.axes()[direction];
      return Scale::around({raster_.box().low[axis], raster_.box().high[axis]});
    };
    constexpr double border = Raster::border;
    return {
        left + border, top + border, raster_.width() - 2 * border, raster_.height() - 2 * border,
        scale(0),      scale(1)};
  }

  std::string axis_name(int direction) const {
    return task_.sites.axis_name(raster_.axes()[direction]);
  }

  void draw_map(double left, double top, const std::vector<double>& field) {
    std::vector<double> shades = raster_.values(field);
    const Scale scale = Scale::around(task_.sites.dimension == 3 ? shades : field);
    for (double& value : shades) value = scale.share(value);
    canvas_.paint({left, top}, raster_.width(), shades);
    Frame frame = frame_at(left, top);
    draw_axes(canvas_, frame, axis_name(0), axis_name(1));
    frame.height = height_;
    frame.up = scale;
    draw_colour_bar(canvas_, frame);
  }

  void draw_graph(double left, double top, const std::vector<double>& field) {
    const Sites& sites = task_.sites;
    Frame frame = frame_at(left, top);
    frame.height = height_;
    frame.up = Scale::around(field);
    const auto position = [&](std::size_t site) {
      return frame.position(sites.position(site)[0], std::min(field[site], frame.up.high));
    };
    for (std::size_t cell = 0; cell < sites.cells.size(); ++cell) {
      if (sites.dimension == 0) {
        canvas_.text(position(cell), 0.5, "o");
      } else {
        canvas_.line(position(sites.cells[cell][0]), position(sites.cells[cell][1]));
      }
    }
    draw_axes(canvas_, frame, axis_name(0), "");
  }

  Task task_;
  std::size_t panels_;
  std::size_t across_;
  Raster raster_;
  bool is_graph_;
  int height_;
  Canvas canvas_;
  std::size_t drawn_ = 0;
};

}  // namespace

std::unique_ptr<Writer> make_png_writer(const Writer::Task& task) {
  return std::make_unique<PngWriter>(task);
}

}  // namespace whittle
