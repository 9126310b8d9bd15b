#include "widgets/scan/match_picture.h"

#include <QPainter>
#include <QWheelEvent>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/run/keyframes/match_view.h"
#include "widgets/map/camera.h"
#include "widgets/theme/theme.h"

namespace slamscope {

MatchPicture::MatchPicture(QWidget* parent) : QWidget(parent) {
  setObjectName("match_picture");
  setAccessibleName("Scan on its submap");
  setToolTip("The wheel zooms; a double click shows all.");
  setMinimumSize(160, 120);
}

void MatchPicture::show_match(const SightingView& sighting) {
  const MatchView& match = *sighting.match;
  const Pose viewpoint = compose(match.after.pose, {0, 0, -pi / 2});
  const auto placed = [&](const scan_match::Surfels& surfels, const Pose& pose) {
    scan_match::Surfels moved;
    append_moved(moved, surfels, between(viewpoint, pose));
    std::vector<Point> points;
    points.reserve(moved.size());
    for (const scan_match::Surfel& surfel : moved) points.emplace_back(surfel.point.cast<double>());
    return points;
  };
  const scan_match::Surfels scan = match.matcher->surfels(match.frame);
  submap_ = placed(match.matcher->surfels(match.submap), Pose::Zero());
  before_ = placed(scan, match.before);
  after_ = placed(scan, match.after.pose);
  outcome_ = sighting.decision.outcome;

  std::vector<double> ranges;
  std::ranges::transform(after_, std::back_inserter(ranges), [](const Point& point) { return point.norm(); });
  const double reach = quantile(ranges, 0.9).value_or(reach_);
  if (reach > 1.2 * reach_ || reach < reach_ / 2) reach_ = std::max(reach, 1.0);
  update();
}

void MatchPicture::reset_view() {
  reach_ = 1;
  zoomed_.reset();
}

Viewport MatchPicture::viewport() const {
  if (zoomed_) return {zoomed_->centre, zoomed_->pixels_per_metre, size()};
  return {{0, reach_ / 4}, std::min(width(), height()) / (1.9 * reach_), size()};
}

void MatchPicture::paintEvent(QPaintEvent* /*event*/) {
  const Theme& t = theme();
  QPainter screen(this);
  screen.fillRect(rect(), t.canvas);
  MapPainter painter(screen, viewport());
  const bool is_new = outcome_ == Outcome::fresh;
  const QColor submap_colour = blend(t.canvas, t.text, 0.45);
  painter.dots(submap_, submap_colour, 2);
  if (!is_new) painter.dots(before_, t.estimate, 3);
  painter.dots(after_, t.of(outcome_), 3);
  screen.setRenderHint(QPainter::Antialiasing);
  painter.robot({0, 0, pi / 2}, t.of(outcome_));

  screen.setFont(t.font(0.9));
  const double line = screen.fontMetrics().height();
  screen.fillRect(QRectF(0, 0, width(), 1.4 * line), with_alpha(t.canvas, 0.85));
  QPointF at(line / 2, 0.7 * line);
  const auto key = [&](const QString& text, const QColor& colour) {
    draw_marker(screen, at, Marker::square, colour, 2.5 * t.scale);
    screen.setPen(t.text);
    screen.drawText(at + QPointF(0.5, 0.3) * line, text);
    at.rx() += screen.fontMetrics().horizontalAdvance(text) + 1.3 * line;
  };
  if (is_new) return key("New keyframe", t.fresh);
  key("Submap", submap_colour);
  key("Before", t.estimate);
  key("After", t.of(outcome_));
}

void MatchPicture::wheelEvent(QWheelEvent* event) {
  zoomed_ = zoom_viewport(viewport(), event->position(), std::pow(1.25, event->angleDelta().y() / 120.0));
  update();
}

void MatchPicture::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  zoomed_.reset();
  update();
}

}  // namespace slamscope
