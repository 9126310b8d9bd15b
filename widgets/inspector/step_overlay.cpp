#include "widgets/inspector/step_overlay.h"

#include <algorithm>
#include <cmath>

#include "widgets/common/qt_text.h"
#include "widgets/map/map_painter.h"

namespace slamscope {
namespace {

Line wall_line(const Vector3& value) { return {value.x(), value.y()}; }
Point foot_on(const Line& line, const Point& point) { return line.at(line.along(point)); }

/// Steps rarely reorder the map, so the same index is tried first.
const LandmarkEstimate* counterpart(const Belief& belief, std::size_t index, int id) {
  return index < belief.landmarks.size() && belief.landmarks[index].id == id ? &belief.landmarks[index]
                                                                             : belief.find(id);
}

void paint_before(MapPainter& painter, const Belief& before, const Belief& after) {
  const QColor colour = with_alpha(theme().text, 0.65);
  painter.ellipse(before.pose.head<2>(), before.covariance.topLeftCorner<2, 2>(), colour, 1.2, 0,
                  Qt::DashLine);
  painter.robot(before.pose, colour, false);
  for (std::size_t i = 0; i < before.landmarks.size(); ++i) {
    const LandmarkEstimate& old = before.landmarks[i];
    const LandmarkEstimate* now = counterpart(after, i, old.id);
    if (now == nullptr || (now->value == old.value && now->covariance == old.covariance)) continue;
    if (old.kind != LandmarkKind::wall) {
      painter.ellipse(old.value.head<2>(), old.covariance.topLeftCorner<2, 2>(), colour, 1, 0, Qt::DashLine);
    } else if (old.extent) {
      painter.line(old.extent->from, old.extent->to, colour, 1, Qt::DashLine);
    }
  }
}

void paint_reading(MapPainter& painter, const Step& step, bool is_expected, bool is_wall, bool labelled) {
  const Vector3& reading = is_expected ? *step.expected : *step.actual;
  const QColor colour = is_expected                    ? theme().warning
                        : step.phase == Phase::augment ? theme().fresh
                                                       : theme().matched;
  const Qt::PenStyle style = is_expected ? Qt::DashLine : Qt::SolidLine;
  const Point robot = step.before->pose.head<2>();
  const Point at = is_wall ? foot_on(wall_line(reading), robot) : Point(reading.head<2>());
  if (is_wall) {
    const Point half = perpendicular(direction(reading.y())) * 70 / painter.viewport().pixels_per_metre;
    painter.line(at - half, at + half, colour, 2, style);
  }
  painter.line(robot, at, colour, 1.2, style);
  painter.marker(at, is_expected ? Marker::ring : Marker::dot, colour, is_expected ? 7 : 4);
  // The two nearly coincide, and the landmark has its own label, so one goes above and one below.
  const Point aside(0, (is_expected ? 14 : -20) * theme().scale / painter.viewport().pixels_per_metre);
  if (labelled) painter.label(at + aside, is_expected ? " ẑ expected" : " z measured", colour);
}

/// In the top right corner, which the legend and the scale leave free.
void paint_step_key(MapPainter& painter, const QString& text) {
  QPainter& screen = painter.screen();
  screen.setFont(theme().font());
  screen.setPen(theme().pen(theme().border));
  screen.setBrush(with_alpha(theme().canvas, 0.9));
  const QRectF room = painter.viewport().rect().adjusted(0, 13, -40 * theme().scale, 0);
  const QRectF box = screen.boundingRect(room, Qt::AlignTop | Qt::AlignRight, text);
  screen.drawRoundedRect(box.adjusted(-8, -4, 8, 4), 5, 5);
  screen.setPen(theme().text);
  screen.drawText(box, Qt::AlignLeft, text);
}

QString steps_title(std::span<const Step> steps) {
  if (steps.size() == 1) return to_qt(steps.front().title);
  return QString(steps.front().phase == Phase::update ? "Update, in %1 steps" : "Augment, in %1 steps")
      .arg(steps.size());
}

}  // namespace

std::vector<CorrectionArrow> corrections_between(const Belief& before, const Belief& after) {
  std::vector<CorrectionArrow> found{{before.pose.head<2>(), (after.pose - before.pose).head<2>()}};
  for (std::size_t i = 0; i < before.landmarks.size(); ++i) {
    const LandmarkEstimate& old = before.landmarks[i];
    const LandmarkEstimate* now = counterpart(after, i, old.id);
    if (now == nullptr || now->value == old.value) continue;
    if (old.kind == LandmarkKind::wall) {
      const Point middle =
          old.extent ? Point((old.extent->from + old.extent->to) / 2) : Point(before.pose.head<2>());
      const Point from = foot_on(wall_line(old.value), middle);
      found.push_back({from, foot_on(wall_line(now->value), from) - from});
    } else {
      found.push_back({old.value.head<2>(), (now->value - old.value).head<2>()});
    }
  }
  return found;
}

double arrow_magnification(double pixels) {
  constexpr double shortest_visible = 12;
  if (!(pixels > 1e-6)) return 1;
  return std::max(1.0, std::pow(10.0, std::ceil(std::log10(shortest_visible / pixels))));
}

void paint_steps(MapPainter& painter, std::span<const Step> steps) {
  if (steps.empty()) return;
  const Belief& before = *steps.front().before;
  const Belief& after = *steps.back().after;
  const Phase phase = steps.front().phase;
  if (phase == Phase::predict || phase == Phase::update) paint_before(painter, before, after);

  for (const Step& step : steps) {
    const bool is_wall = step.kind == LandmarkKind::wall;
    if (step.expected) paint_reading(painter, step, true, is_wall, steps.size() == 1);
    if (step.actual) paint_reading(painter, step, false, is_wall, steps.size() == 1);
    for (const Point& point : step.sigma_points) painter.marker(point, Marker::square, theme().estimate, 1.8);
    const LandmarkEstimate* made = phase == Phase::augment ? after.find(step.landmark) : nullptr;
    if (made != nullptr && !is_wall) {
      painter.ellipse(made->value.head<2>(), made->covariance.topLeftCorner<2, 2>(), theme().fresh, 2, 0.15);
    }
  }

  const std::vector<CorrectionArrow> corrections = corrections_between(before, after);
  double longest = 0;
  for (const CorrectionArrow& correction : corrections) longest = std::max(longest, correction.shift.norm());
  const double pixels_per_metre = painter.viewport().pixels_per_metre;
  const double factor = phase == Phase::update ? arrow_magnification(longest * pixels_per_metre) : 1;
  for (const CorrectionArrow& correction : corrections) {
    if (correction.shift.norm() * factor * pixels_per_metre < 2) continue;
    painter.arrow(correction.from, correction.from + factor * correction.shift, theme().text, 1.6);
  }

  QStringList key;
  if (phase == Phase::predict || phase == Phase::update) key << "dashed: before";
  if (phase == Phase::update)
    key << (factor > 1 ? QString("arrows: corrections ×%1").arg(factor) : "arrows: corrections");
  if (!steps.back().sigma_points.empty()) key << "squares: sigma points";
  paint_step_key(painter, steps_title(steps) + (key.isEmpty() ? "" : "\n" + key.join("  ·  ")));
}

}  // namespace slamscope
