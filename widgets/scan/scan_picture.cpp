#include "widgets/scan/scan_picture.h"

#include <QHelpEvent>
#include <QToolTip>
#include <algorithm>
#include <cmath>

#include "widgets/common/qt_text.h"
#include "widgets/map/camera.h"

namespace slamscope {

ScanPicture::ScanPicture(QWidget* parent) : QWidget(parent) {
  setObjectName("scan_picture");
  setAccessibleName("Scan");
  setMinimumSize(160, 120);
}

void ScanPicture::show_scan(std::shared_ptr<const Scan> scan, std::shared_ptr<const Snapshot> snapshot,
                            bool walls) {
  scan_ = std::move(scan);
  snapshot_ = std::move(snapshot);
  walls_ = walls;
  highlighted_ = -1;
  update();
  if (!scan_) return;
  for (const ScanSegment& segment : snapshot_->scan->segments) {
    if (!segment.kept && reach_ > 0) continue;
    for (const int beam : segment.beams) reach_ = std::fmax(reach_, scan_->ranges[beam]);
  }
}

void ScanPicture::highlight(int segment) {
  highlighted_ = segment;
  update();
}

void ScanPicture::reset_view() {
  reach_ = 0;
  zoomed_.reset();
}

// The picture's axes are the robot's, turned a quarter turn: ahead is up.
Point ScanPicture::beam_end(int beam) const {
  return perpendicular(scan_->ranges[beam] * direction((*scan_->angles)[beam]));
}

Viewport ScanPicture::viewport() const {
  if (zoomed_) return {zoomed_->centre, zoomed_->pixels_per_metre, size()};
  Bounds fan;
  fan.include(Point::Zero());
  for (const double angle : *scan_->angles)
    fan.include(perpendicular(0.9 * std::max(reach_, 1.0) * direction(angle)));
  return fit_viewport(fan, size());
}

void ScanPicture::paint_range_rings(MapPainter& painter) const {
  const double decade = std::pow(10.0, std::floor(std::log10(std::max(reach_, 1.0) / 2)));
  const double spacing = decade * (reach_ > 10 * decade ? 5 : reach_ > 4 * decade ? 2 : 1);
  for (int ring = 1; ring <= 6; ++ring) {
    painter.circle(Point::Zero(), ring * spacing, blend(theme().grid, theme().border, 0.5));
    painter.label({0, ring * spacing}, QString::number(ring * spacing) + " m", theme().odometry);
  }
}

void ScanPicture::paint_segment(MapPainter& painter, int index, int kept) const {
  const Theme& t = theme();
  const ScanSegment& segment = snapshot_->scan->segments[index];
  const bool highlighted = index == highlighted_;
  std::vector<Point> points;
  for (const int beam : segment.beams) {
    points.push_back(beam_end(beam));
    if (highlighted) painter.line(Point::Zero(), points.back(), with_alpha(t.selected, 0.3));
  }
  painter.dots(points, highlighted ? t.selected : segment.kept ? t.series(kept) : t.odometry);
  if (!segment.sighting) return;

  const Sighting& fit = *segment.sighting;
  const QColor colour = segment.kept ? t.text : t.odometry;
  const Line line{fit.value.x(), fit.value.y()};
  Point at = perpendicular(fit.value.x() * direction(fit.value.y()));
  if (walls_) {
    painter.line(perpendicular(line.at(fit.extent_from)), perpendicular(line.at(fit.extent_to)), colour, 1.3);
    at = perpendicular(line.at((fit.extent_from + fit.extent_to) / 2));
  } else {
    const double least = 5 * t.scale / painter.viewport().pixels_per_metre;
    painter.circle(at, std::max(segment.diameter / 2, least), segment.kept ? t.series(kept) : colour);
  }
  if (segment.kept) painter.label(at, QString::number(index + 1), t.text);
}

void ScanPicture::paintEvent(QPaintEvent* /*event*/) {
  QPainter screen(this);
  screen.fillRect(rect(), theme().canvas);
  if (!scan_) {
    screen.setPen(theme().muted);
    screen.drawText(rect(), Qt::AlignCenter, "No scan at this frame");
    return;
  }
  screen.setRenderHint(QPainter::Antialiasing);
  MapPainter painter(screen, viewport());
  paint_range_rings(painter);
  const int beams = static_cast<int>(scan_->ranges.size());
  for (int beam = 0; beam < beams; beam += beams / 400 + 1) {
    painter.line(Point::Zero(), beam_end(beam), with_alpha(theme().accent, 0.09), 1 / theme().scale);
  }
  const std::vector<ScanSegment>& segments = snapshot_->scan->segments;
  int kept = 0;
  for (int i = 0; i < static_cast<int>(segments.size()); ++i)
    paint_segment(painter, i, segments[i].kept ? kept++ : 0);
  painter.robot({0, 0, pi / 2}, theme().estimate);
}

int ScanPicture::segment_at(const QPointF& position) const {
  if (!scan_) return -1;
  const Viewport view = viewport();
  const std::vector<ScanSegment>& segments = snapshot_->scan->segments;
  int nearest = -1;
  double reach = 12;
  for (int i = 0; i < static_cast<int>(segments.size()); ++i) {
    for (const int beam : segments[i].beams) {
      const double distance = QLineF(view.to_screen(beam_end(beam)), position).length();
      if (!(distance < reach)) continue;
      reach = distance;
      nearest = i;
    }
  }
  return nearest;
}

void ScanPicture::mousePressEvent(QMouseEvent* event) {
  if (event->type() == QEvent::MouseButtonDblClick) zoomed_.reset();
  emit segment_clicked(segment_at(event->position()));
  update();
}

void ScanPicture::wheelEvent(QWheelEvent* event) {
  if (!scan_) return;
  zoomed_ = zoom_viewport(viewport(), event->position(), std::pow(1.25, event->angleDelta().y() / 120.0));
  update();
}

bool ScanPicture::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QString text = "The wheel zooms; a double click shows all.";
  if (const int index = segment_at(help->pos()); index >= 0) {
    const ScanSegment& segment = snapshot_->scan->segments[index];
    text = (segment.kept ? "Kept: " : "Dropped: ") + to_qt(segment.reason);
  }
  QToolTip::showText(help->globalPos(), as_rich_text(text), this);
  return true;
}

}  // namespace slamscope
