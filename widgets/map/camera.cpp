#include "widgets/map/camera.h"

#include <algorithm>
#include <cmath>

#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

double limit_zoom(double pixels_per_metre) { return std::clamp(pixels_per_metre, 1e-7, 1e6); }

Viewport fit_into(const Bounds& bounds, const QSizeF& size, const QRectF& area) {
  const Point extent = bounds.size().cwiseMax(1.0);
  Viewport view{bounds.centre(), limit_zoom(std::min(area.width() / extent.x(), area.height() / extent.y())),
                size};
  view.centre = view.to_world(2 * view.rect().center() - area.center());
  return view;
}

}  // namespace

Viewport fit_viewport(const Bounds& bounds, const QSizeF& size, const QRectF& obstacle) {
  if (bounds.empty()) return {Point::Zero(), 30, size};
  const double margin = 12 + 0.04 * std::min(size.width(), size.height());
  QRectF area = QRectF(QPointF(), size).adjusted(margin, margin, -margin, -margin);
  Viewport whole = fit_into(bounds, size, area);
  const QPointF corner = whole.to_screen({bounds.low.x(), bounds.high.y()}) - QPointF(margin, margin);
  if (obstacle.isEmpty() || corner.x() > obstacle.right() || corner.y() > obstacle.bottom()) return whole;
  area.setLeft(obstacle.right() + margin);
  Viewport beside = fit_into(bounds, size, area);
  return beside.pixels_per_metre > 0.6 * whole.pixels_per_metre ? beside : whole;
}

Viewport zoom_viewport(Viewport view, const QPointF& anchor, double factor) {
  const Point fixed = view.to_world(anchor);
  view.pixels_per_metre = limit_zoom(view.pixels_per_metre * factor);
  view.centre += fixed - view.to_world(anchor);
  return view;
}

Bounds parse_area(std::string_view text) {
  std::vector<double> numbers;
  for (const std::string_view word : split(text, ", "))
    numbers.push_back(parse_number(word).value_or(std::nan("")));
  if (numbers.size() != 4 || !(numbers[0] < numbers[2]) || !(numbers[1] < numbers[3]))
    throw InputError("the area is " + in_quotes(text) +
                     "; expected its lower left and upper right corner, as in -5,-4,5,4");
  return {{numbers[0], numbers[1]}, {numbers[2], numbers[3]}};
}

std::string format_area(const Bounds& area) {
  constexpr int digits = 9;  // centimetres, also in a GPS's grid
  std::vector<std::string> numbers;
  for (const double value : {area.low.x(), area.low.y(), area.high.x(), area.high.y()})
    numbers.push_back(format_number(value, digits));
  return join(numbers, ",");
}

bool needs_refit(const Bounds& fitted, const Bounds& bounds) {
  if (fitted.empty() || bounds.empty()) return true;
  const double size = fitted.size().maxCoeff();
  const double overhang =
      std::max((fitted.low - bounds.low).maxCoeff(), (bounds.high - fitted.high).maxCoeff());
  return overhang > 0.2 * size || bounds.size().maxCoeff() < 0.6 * size;
}

}  // namespace slamscope
