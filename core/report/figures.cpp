#include "core/report/figures.h"

#include <Eigen/Geometry>

#include "core/parameters/text.h"
#include "core/robot_fixes/quoting.h"

namespace slamscope::html {
namespace {

using Box = Eigen::AlignedBox2d;

std::string pixel_text(double value) { return format_number(std::round(10 * value) / 10 + 0.0, 9); }

/// Calls `visit` with the two ends of each row's runs of occupied cells.
template <typename Visit>
void for_each_wall(const OccupancyGrid& grid, const Visit& visit) {
  for (int row = 0; row < grid.height; ++row) {
    const auto at = [&](int column) {
      return to_world(grid.origin, grid.resolution * Point(column, row + 0.5));
    };
    for (int column = 0; column < grid.width; ++column) {
      const int first = column;
      while (grid.at(column, row) == Occupancy::occupied) ++column;
      if (column > first) visit(at(first), at(column));
    }
  }
}

class Drawing {
 public:
  Drawing(const Figure& figure, const Box& shown)
      : figure_(figure), area_(Point(62, 8), figure.size - Point(14, 40)) {
    constexpr double margin = 1.08;
    const Point least = (1e-6 * shown.center().cwiseAbs()).cwiseMax(figure.has_equal_axes ? 1 : 1e-3);
    Point scales = area_.sizes().cwiseQuotient(margin * shown.sizes().cwiseMax(least));
    if (figure.has_equal_axes) scales.setConstant(scales.minCoeff());
    centre_ = shown.center();
    scales_ = {scales.x(), -scales.y()};
  }

  [[nodiscard]] std::string svg() const {
    std::string text = "<svg viewBox=\"0 0 " + pixel_text(figure_.size.x()) + " " +
                       pixel_text(figure_.size.y()) + "\" role=\"img\" aria-label=\"" +
                       xml_text(figure_.y_label + " against " + figure_.x_label) + "\">" + axis(0) + axis(1) +
                       walls();
    for (const Curve& curve : figure_.curves) text += path(curve);
    for (const auto& [point, label] : figure_.marks) {
      const Point at = to_pixels(point);
      text += "<circle class=\"mark\" r=\"8\" cx=\"" + pixel_text(at.x()) + "\" cy=\"" + pixel_text(at.y()) +
              "\"/>" + words(at + Point(0, 4), label, "");
    }
    return text + "</svg>";
  }

 private:
  [[nodiscard]] Point to_pixels(const Point& point) const {
    return area_.center() + scales_.cwiseProduct(point - centre_);
  }
  static std::string place(const char* command, const Point& at) {
    return command + pixel_text(at.x()) + " " + pixel_text(at.y());
  }
  static std::string words(const Point& at, const std::string& text, const std::string& attributes) {
    return "<text x=\"" + pixel_text(at.x()) + "\" y=\"" + pixel_text(at.y()) + "\"" + attributes + ">" +
           xml_text(text) + "</text>";
  }

  /// Grid lines at 1, 2 or 5 times a power of ten, their numbers, and the label.
  [[nodiscard]] std::string axis(int along) const {
    const double reach = area_.sizes()[along] / 2 / std::abs(scales_[along]);
    const double rough = (along == 0 || figure_.has_equal_axes ? 60 : 30) / std::abs(scales_[along]);
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
    std::string text;
    for (auto i = std::llround(std::ceil((centre_[along] - reach) / step));
         static_cast<double>(i) * step <= centre_[along] + reach; ++i) {
      const double value = static_cast<double>(i) * step;
      Point from(area_.min().x(), area_.max().y());
      Point to(area_.max().x(), area_.min().y());
      from[along] = to[along] = to_pixels(Point::Constant(value))[along];
      text += "<path class=\"rule\" d=\"" + place("M", from) + place("L", to) + "\"/>" +
              words(from + (along == 0 ? Point(0, 15) : Point(-5, 4)), format_number(value, 9),
                    along == 0 ? "" : " class=\"end\"");
    }
    return text + (along == 0
                       ? words({area_.center().x(), figure_.size.y() - 5}, figure_.x_label, "")
                       : words({-area_.center().y(), 12}, figure_.y_label, " transform=\"rotate(-90)\""));
  }

  [[nodiscard]] std::string walls() const {
    if (figure_.grid == nullptr) return {};
    std::string moves;
    for_each_wall(*figure_.grid, [&](const Point& from, const Point& to) {
      moves += place("M", to_pixels(from)) + place("L", to_pixels(to));
    });
    return "<path class=\"wall\" stroke-width=\"" +
           format_number(std::max(0.6, scales_.x() * figure_.grid->resolution), 3) + "\" d=\"" + moves +
           "\"/>";
  }

  [[nodiscard]] std::string path(const Curve& curve) const {
    constexpr std::size_t most_dots = 2000;
    const std::size_t stride = curve.is_dots ? curve.points.size() / most_dots + 1 : 1;
    std::string moves;
    Point last = Point::Constant(std::nan(""));
    for (std::size_t i = 0; i < curve.points.size(); i += stride) {
      const Point at = to_pixels(curve.points[i]);
      if ((at - last).norm() < 0.7) continue;  // no screen would show it
      if (at.allFinite())
        moves += curve.is_dots || !last.allFinite() ? place("M", at) + "h0" : place("L", at);
      last = at;
    }
    return "<path class=\"" + curve.look + (curve.is_dots ? " dots" : " line") + "\" d=\"" + moves + "\"/>";
  }

  const Figure& figure_;
  Box area_;
  Point centre_;
  Point scales_;
};

}  // namespace

std::string draw(const Figure& figure) {
  constexpr double largest = 1e15;
  Box shown;
  std::string key;
  for (const Curve& curve : figure.curves) {
    for (const Point& point : curve.points) {
      if (point.norm() < largest) shown.extend(point);
    }
    if (!curve.name.empty() && !curve.points.empty())
      key += "<span><b class=\"" + curve.look + "\">" + (curve.is_dots ? "●" : "━") + "</b> " +
             xml_text(curve.name) + "</span>";
  }
  if (figure.grid != nullptr)
    for_each_wall(*figure.grid, [&](const Point& from, const Point& to) { shown.extend(from).extend(to); });
  if (shown.isEmpty()) return {};
  return "<figure>" + Drawing(figure, shown).svg() + "<figcaption>" + key + "</figcaption></figure>\n";
}

}  // namespace slamscope::html
