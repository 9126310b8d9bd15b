#include "widgets/import/log_sketch.h"

#include <QPainter>
#include <cmath>

#include <Eigen/Geometry>

#include "core/io/review/log_description.h"
#include "core/io/suggestions.h"
#include "core/models/mounting.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/stroke.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

constexpr std::size_t most_sketched = 4000;

void thin_evenly(std::vector<Point>& points) {
  const std::size_t stride = points.size() / most_sketched + 1;
  for (std::size_t i = 0; i * stride < points.size(); ++i) points[i] = points[i * stride];
  points.resize((points.size() + stride - 1) / stride);
}

void add_seen(const Frame& frame, const Pose& sensor, SightingKind kind, std::size_t beam_stride,
              std::vector<Point>& seen) {
  const auto add = [&](double range, double bearing) {
    if (std::isfinite(range + bearing)) seen.push_back(to_world(sensor, range * direction(bearing)));
  };
  for (const Sighting& sighting : frame.sightings) {
    const Point polar = range_and_bearing(sighting, kind);
    if (kind != SightingKind::range) add(polar[0], polar[1]);
  }
  for (std::size_t beam = seen.size() % beam_stride; frame.scan && beam < frame.scan->ranges.size();
       beam += beam_stride)
    add(frame.scan->ranges[beam], (*frame.scan->angles)[beam]);
}

}  // namespace

Sketch sketch_of(const Log& log) {
  Parameters suggested;
  suggested.apply(log.suggestions);
  const Pose start(suggested[key::start::x], suggested[key::start::y], suggested[key::start::theta]);
  const Pose mount = sensor_mount(suggested);
  const std::vector<Pose> driven = dead_reckon(log);
  const bool has_truth = traits_of(log).has_truth;
  Sketch sketch{.path = {},
                .seen = {},
                .reference = {},
                .seconds = log.frames.back().time - log.frames.front().time,
                .remarks = log.notices};
  for (std::size_t i = 0; i < driven.size(); ++i) {
    const Frame& frame = log.frames[i];
    const Pose pose = compose(start, driven[i]);
    sketch.length += i == 0 ? 0 : (pose.head<2>() - sketch.path.back()).norm();
    sketch.path.emplace_back(pose.head<2>());
    add_seen(frame, compose(pose, mount), log.sighting_kind, driven.size() / 100 + 1, sketch.seen);
    if (has_truth ? frame.truth.has_value() : frame.gps.has_value())
      sketch.reference.emplace_back(has_truth ? frame.truth->head<2>() : *frame.gps);
  }
  for (std::vector<Point>* points : {&sketch.path, &sketch.seen, &sketch.reference}) thin_evenly(*points);
  sketch.remarks.insert(sketch.remarks.begin(), contents_of(log));
  return sketch;
}

SketchView::SketchView(QWidget* parent) : QWidget(parent) {
  setAccessibleName("Picture of the odometry's path and the sightings");
  setMinimumSize(260, 200);
}

void SketchView::set_sketch(Sketch sketch) {
  sketch_ = std::move(sketch);
  update();
}

void SketchView::paint_captions(QPainter& painter, double pixels_per_metre) const {
  const Theme& t = theme();
  QRect room = rect().adjusted(8, 5, -8, -5);
  painter.setFont(t.font(0.9));
  const auto figure = [](double value) { return to_qt(format_number(value, value < 1000 ? 3 : 6)); };
  painter.setPen(t.text);
  painter.drawText(room, Qt::AlignBottom | Qt::AlignRight,
                   figure(sketch_.length) + " m in " + figure(sketch_.seconds) + " s");

  const double metres = std::pow(10.0, std::floor(std::log10(width() / 3.0 / pixels_per_metre)));
  const int line = room.bottom() - painter.fontMetrics().height() - 1;
  painter.drawLine(QLineF(room.left(), line, room.left() + metres * pixels_per_metre, line));
  painter.drawText(room, Qt::AlignBottom | Qt::AlignLeft, figure(metres) + " m");

  for (const auto& [points, name, colour] : {std::tuple{&sketch_.path, "odometry", t.estimate},
                                             {&sketch_.seen, "sightings", t.matched},
                                             {&sketch_.reference, "truth or GPS", t.truth}}) {
    if (points->empty()) continue;
    painter.setPen(colour);
    painter.drawText(room, Qt::AlignTop, name);
    room.setLeft(room.left() + painter.fontMetrics().horizontalAdvance(name) + 12);
  }
}

void SketchView::paintEvent(QPaintEvent* /*event*/) {
  const Theme& t = theme();
  QPainter painter(this);
  painter.fillRect(rect(), t.canvas);
  painter.setPen(t.border);
  painter.drawRect(rect().adjusted(0, 0, -1, -1));
  if (sketch_.path.empty()) {
    painter.setPen(t.muted);
    painter.drawText(rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     "The path appears here once the log can be read.");
    return;
  }
  Eigen::AlignedBox2d box;
  for (const auto* points : {&sketch_.path, &sketch_.seen, &sketch_.reference}) {
    for (const Point& point : *points) box.extend(point);
  }
  const int margin = 2 * fontMetrics().height();
  const double scale =
      Point(width() - margin, height() - 2 * margin).cwiseQuotient(box.sizes().cwiseMax(1e-3)).minCoeff();
  const auto pixels = [&](const std::vector<Point>& points) {
    QPolygonF polygon;
    for (const Point& point : points)
      polygon << QRectF(rect()).center() +
                     scale * QPointF(point.x() - box.center().x(), box.center().y() - point.y());
    return polygon;
  };
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(t.pen(with_alpha(t.matched, 0.5), 2.5));
  painter.drawPoints(pixels(sketch_.seen));
  painter.setPen(t.pen(with_alpha(t.truth, 0.5), 2));
  painter.drawPoints(pixels(sketch_.reference));
  painter.setPen(t.pen(t.estimate, 1.6));
  stroke(painter, pixels(sketch_.path));
  paint_captions(painter, scale);
}

}  // namespace slamscope
