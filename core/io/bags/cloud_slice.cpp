#include "core/io/bags/cloud_slice.h"

#include <algorithm>
#include <array>

#include "core/io/bags/bytes.h"
#include "core/math/angle.h"

namespace slamscope::bags {
namespace {

/// Where x, y and z lie in a cloud's bytes.
class CloudLayout {
 public:
  explicit CloudLayout(const Value& cloud)
      : rows(whole(cloud["height"])),
        columns(whole(cloud["width"])),
        data_(cloud["data"].text),
        point_step_(whole(cloud["point_step"])),
        row_step_(std::max(whole(cloud["row_step"]), columns * point_step_)),
        is_big_endian_(cloud["is_bigendian"].number == 1) {
    constexpr double float32 = 7;  // PointField's numbers for its types
    constexpr double float64 = 8;
    for (const Value& field : cloud["fields"].items) {
      const std::size_t axis = field["name"].text.size() == 1
                                   ? std::string_view("xyz").find(field["name"].text)
                                   : std::string_view::npos;
      const double type = field["datatype"].number;
      if (axis != std::string_view::npos)
        axes_[axis] = {whole(field["offset"]), type == float32 ? 4U : type == float64 ? 8U : 0U};
    }
  }

  [[nodiscard]] bool is_sound() const {
    const auto fits = [&](const Axis& axis) {
      return axis.width > 0 && axis.offset + axis.width <= point_step_;
    };
    if (rows == 0 || columns == 0) return true;
    const std::size_t row_bytes = columns * point_step_;
    return std::ranges::all_of(axes_, fits) && row_bytes <= data_.size() &&
           rows - 1 <= (data_.size() - row_bytes) / row_step_;
  }

  [[nodiscard]] Vector3 point(std::size_t row, std::size_t column) const {
    const std::size_t start = row * row_step_ + column * point_step_;
    return {number(start, axes_[0]), number(start, axes_[1]), number(start, axes_[2])};
  }

  std::size_t rows;
  std::size_t columns;

 private:
  struct Axis {
    std::size_t offset = 0;
    std::size_t width = 0;
  };

  /// Within 32 bits, so that a product of two cannot overflow.
  static std::size_t whole(const Value& field) {
    return field.number >= 0 && field.number < 0x1p32 ? static_cast<std::size_t>(field.number) : 0;
  }

  [[nodiscard]] double number(std::size_t start, const Axis& axis) const {
    std::string_view bytes(data_.data() + start + axis.offset, axis.width);
    std::array<char, sizeof(double)> reversed{};
    if (is_big_endian_)
      bytes = {reversed.data(), std::reverse_copy(bytes.begin(), bytes.end(), reversed.data())};
    return axis.width == sizeof(float) ? number_in<float>(bytes) : number_in<double>(bytes);
  }

  std::string_view data_;
  std::size_t point_step_;
  std::size_t row_step_;
  bool is_big_endian_;
  std::array<Axis, 3> axes_{};
};

}  // namespace

std::optional<std::vector<float>> slice_of_cloud(const Value& cloud, const Transform3& to_slice,
                                                 const Point& band) {
  constexpr double nearest = 0.05;       // drivers write (0, 0, 0) for no return [m]
  constexpr double furthest = 1e4;       // [m]
  constexpr double same_surface = 0.03;  // as a share of the range
  const CloudLayout layout(cloud);
  if (!layout.is_sound()) return std::nullopt;
  std::vector<float> ranges(slice_beams, std::numeric_limits<float>::quiet_NaN());
  std::vector<double> off_centre(slice_beams);
  const Vector3 up = to_slice.linear().row(2);
  for (std::size_t row = 0; row < layout.rows && layout.columns > 0; ++row) {
    for (std::size_t column = 0; column < layout.columns; ++column) {
      const Vector3 point = layout.point(row, column);
      const double height = up.dot(point) + to_slice(2, 3);
      if (!(height >= band[0] && height <= band[1]) || point.isZero(0)) continue;
      const Point place = (to_slice * point).head<2>();
      const double range = place.norm();
      if (!(range > nearest && range < furthest)) continue;
      const double position = (std::atan2(place.y(), place.x()) + pi) / (2 * pi) * slice_beams;
      const auto nearest_beam = static_cast<std::size_t>(std::lround(position));
      const double off = std::abs(position - static_cast<double>(nearest_beam));
      const std::size_t beam = nearest_beam % slice_beams;
      // The very nearest point of a slanting wall lies at the beam's edge, and would bring the wall closer.
      const double gain = ranges[beam] - range;
      if (std::isnan(gain) || gain > same_surface * range ||
          (gain > -same_surface * range && off < off_centre[beam])) {
        ranges[beam] = static_cast<float>(range);
        off_centre[beam] = off;
      }
    }
  }
  return ranges;
}

}  // namespace slamscope::bags
