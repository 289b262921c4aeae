// A panel for each of the first few fields: a map with a colour bar, or in 1D a graph.
#include "io/output/canvas.hpp"
#include "io/output/raster.hpp"
#include "petsc/columns.hpp"
#include "petsc/error.hpp"
#include "support/text.hpp"

namespace whittle {
namespace {

constexpr std::size_t most_panels = 6;
constexpr int left_margin = 80;
constexpr int right_margin = 125;
constexpr int top_margin = 36;
constexpr int bottom_margin = 34;
constexpr int least_height = 120;

struct Scale {
  explicit Scale(const std::vector<double>& values) {
    std::tie(low, high) = finite_range(PETSC_COMM_SELF, as_column(values));
    if (low > high) low = high = 0;
    if (high - low > 1e-9 * std::abs(high)) return;
    const double padding = high != 0 ? 0.1 * std::abs(high) : 1;  // A constant field.
    low -= padding;
    high += padding;
  }

  double shade(double value) const { return (value - low) / (high - low); }

  /// Round values within the scale.
  std::vector<double> ticks() const {
    const double decade = std::pow(10, std::floor(std::log10((high - low) / 3)));
    const double ratio = (high - low) / 3 / decade;
    const double step = decade * (ratio >= 5 ? 5 : ratio >= 2 ? 2 : 1);
    std::vector<double> result;
    for (auto i = std::llround(std::ceil(low / step)); static_cast<double>(i) * step <= high; ++i) {
      result.push_back(static_cast<double>(i) * step);
    }
    return result;
  }

  double low = 0;
  double high = 0;
};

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
    const int axis = raster_.axes()[0];
    canvas_.text({left, top + height_ + 14}, 0, to_text(box.low[axis], 5));
    canvas_.text({left + raster_.width(), top + height_ + 14}, 1, to_text(box.high[axis], 5));
  }

  void finish() override { task_.file.write(canvas_.png()); }

 private:
  int panel_width() const { return left_margin + raster_.width() + right_margin; }
  int panel_height() const { return top_margin + height_ + bottom_margin; }

  void draw_ticks(double x, double top, const Scale& scale) {
    for (const double tick : scale.ticks()) {
      const double y = top + height_ * (1 - scale.shade(tick));
      canvas_.line({x, y}, {x + 4, y});
      canvas_.text({x + 7, y}, 0, to_text(tick, 10));
    }
  }

  void draw_map(double left, double top, const std::vector<double>& field) {
    constexpr int bar_width = 16;
    std::vector<double> shades = raster_.values(field);
    const Scale scale(task_.sites.dimension == 3 ? shades : field);
    for (double& value : shades) value = scale.shade(value);
    canvas_.paint({left, top}, raster_.width(), shades);
    const int axis = raster_.axes()[1];
    canvas_.text({left - 6, top + 6}, 1, to_text(raster_.box().high[axis], 5));
    canvas_.text({left - 6, top + std::max(raster_.height() - 6, 22)}, 1,
                 to_text(raster_.box().low[axis], 5));

    shades.clear();
    for (int y = 0; y < height_; ++y)
      shades.insert(shades.end(), bar_width, 1 - (y + 0.5) / height_);
    const double bar = left + raster_.width() + 14;
    canvas_.paint({bar, top}, bar_width, shades);
    draw_ticks(bar + bar_width, top, scale);
  }

  void draw_graph(double left, double top, const std::vector<double>& field) {
    const Sites& sites = task_.sites;
    const Scale scale(field);
    const auto position = [&](std::size_t site) {
      const double along =
          (sites.position(site)[0] - raster_.box().low[0]) / raster_.box().extent()[0];
      return Canvas::Position{left + along * raster_.width(),
                              top + height_ * (1 - std::min(scale.shade(field[site]), 1.0))};
    };
    for (std::size_t cell = 0; cell < sites.cells.size(); ++cell) {
      if (sites.dimension == 0) {
        canvas_.text(position(cell), 0.5, "o");
      } else {
        canvas_.line(position(sites.cells[cell][0]), position(sites.cells[cell][1]));
      }
    }
    canvas_.line({left + raster_.width() + 8, top}, {left + raster_.width() + 8, top + height_});
    draw_ticks(left + raster_.width() + 8, top, scale);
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
