#include "io/output/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "whittle/error.hpp"

namespace whittle {
namespace {

/// Through nine colours of van der Walt and Smith's viridis (public domain).
std::uint32_t colour_of(double shade) {
  constexpr std::array<std::uint32_t, 9> stops{0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                               0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};
  const double position = std::clamp(shade, 0.0, 1.0) * (stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(position), stops.size() - 2);
  const double fraction = position - static_cast<double>(below);
  std::uint32_t colour = 0;
  for (const unsigned shift : {0U, 8U, 16U}) {
    const double mixed = (1 - fraction) * (stops[below] >> shift & 255U) +
                         fraction * (stops[below + 1] >> shift & 255U);
    colour |= static_cast<std::uint32_t>(std::lround(mixed)) << shift;
  }
  return colour;
}

}  // namespace

Canvas::Canvas(int width, int height)
    : surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
               &cairo_surface_destroy),
      pen_(cairo_create(surface_.get()), &cairo_destroy) {
  if (cairo_status(pen_.get()) != CAIRO_STATUS_SUCCESS) throw Error("cannot make a picture");
  cairo_set_source_rgb(pen_.get(), 1, 1, 1);
  cairo_paint(pen_.get());
  cairo_set_source_rgb(pen_.get(), 0.1, 0.1, 0.1);
  cairo_set_line_width(pen_.get(), 1.2);
  cairo_select_font_face(pen_.get(), "sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(pen_.get(), 14);
}

void Canvas::paint(const Position& corner, int width, const std::vector<double>& shades) {
  cairo_surface_flush(surface_.get());
  unsigned char* data = cairo_image_surface_get_data(surface_.get());
  const std::size_t stride = cairo_image_surface_get_stride(surface_.get());
  for (std::size_t i = 0; i < shades.size(); ++i) {
    if (std::isnan(shades[i])) continue;
    const std::uint32_t colour = colour_of(shades[i]);
    const std::size_t x = static_cast<std::size_t>(corner[0]) + i % width;
    const std::size_t y = static_cast<std::size_t>(corner[1]) + i / width;
    std::memcpy(data + y * stride + x * sizeof(colour), &colour, sizeof(colour));
  }
  cairo_surface_mark_dirty(surface_.get());
}

void Canvas::line(const Position& from, const Position& to) {
  cairo_move_to(pen_.get(), from[0], from[1]);
  cairo_line_to(pen_.get(), to[0], to[1]);
  cairo_stroke(pen_.get());
}

void Canvas::curve(const std::vector<Position>& path, std::uint32_t colour) {
  const auto part = [&](unsigned shift) { return (colour >> shift & 255U) / 255.0; };
  cairo_save(pen_.get());
  cairo_set_source_rgb(pen_.get(), part(16), part(8), part(0));
  cairo_set_line_width(pen_.get(), 2);
  cairo_new_path(pen_.get());
  for (const Position& position : path) cairo_line_to(pen_.get(), position[0], position[1]);
  cairo_stroke(pen_.get());
  cairo_restore(pen_.get());
}

void Canvas::text(const Position& position, double anchor, const std::string& words) {
  constexpr double half_height = 5;
  cairo_text_extents_t extents{};
  cairo_text_extents(pen_.get(), words.c_str(), &extents);
  cairo_move_to(pen_.get(), position[0] - anchor * extents.x_advance, position[1] + half_height);
  cairo_show_text(pen_.get(), words.c_str());
}

std::string Canvas::png() const {
  std::string bytes;
  const auto append = [](void* closure, const unsigned char* data, unsigned length) noexcept {
    static_cast<std::string*>(closure)->append(data, data + length);
    return CAIRO_STATUS_SUCCESS;
  };
  if (cairo_surface_write_to_png_stream(surface_.get(), append, &bytes) != CAIRO_STATUS_SUCCESS) {
    throw Error("cannot encode the picture");
  }
  return bytes;
}

}  // namespace whittle
