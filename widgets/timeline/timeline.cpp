#include "widgets/timeline/timeline.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>
#include <span>

namespace slamscope {
namespace {

/// Their room is always kept, so that the window does not shift under the pointer when one appears.
constexpr std::size_t usual_lanes = 2;

QFont timeline_font() { return theme().font(0.8); }
double lane_height() { return std::floor(QFontMetricsF(timeline_font()).height()); }

}  // namespace

Timeline::Timeline(QWidget* parent) : QWidget(parent) {
  setObjectName("timeline");
  setAccessibleName("Timeline");
  setCursor(Qt::PointingHandCursor);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  follow_theme(this, [this] { lanes_changed(); });
}

QSize Timeline::sizeHint() const {
  return {300, qRound(lane_height() * static_cast<double>(std::max(lanes_.size(), usual_lanes) + 1) +
                      19 * theme().scale)};
}

void Timeline::lanes_changed() {
  const QFontMetricsF metrics(timeline_font());
  left_ = metrics.horizontalAdvance("New landmark");
  for (const QString& label : lane_labels()) left_ = std::max(left_, metrics.horizontalAdvance(label));
  left_ += 24 * theme().scale;
  background_ = {};
  updateGeometry();
  update();
}

void Timeline::set_frames(std::size_t total, std::size_t computed) {
  if (total != total_) background_ = {};
  total_ = total;
  computed_ = computed;
  update();
}

void Timeline::set_frame(std::size_t frame) {
  frame_ = frame;
  update();
}

void Timeline::set_zoom(const std::optional<Interval>& frames) {
  if (!frames && !zoom_) return;
  zoom_ = frames;
  background_ = {};
  update();
}

void Timeline::set_marks(const QString& name, TimelineMarks marks) {
  const auto lane = lanes_.find(name);
  if (lane == lanes_.end() ? marks.frames.empty() : lane->second.frames == marks.frames) return;
  if (marks.frames.empty()) {
    lane->second.frames.clear();
  } else {
    lanes_[name] = std::move(marks);
  }
  lanes_changed();
}

void Timeline::drop_empty_lanes() {
  if (std::erase_if(lanes_, [](const auto& lane) { return lane.second.frames.empty(); }) > 0) lanes_changed();
}

QStringList Timeline::lane_labels() const {
  QStringList labels;
  for (const auto& lane : lanes_) labels << lane.second.label;
  return labels;
}

Interval Timeline::shown() const {
  const Interval frames = zoom_.value_or(Interval{0, static_cast<double>(total_) - 1});
  return {frames.low, std::max(frames.high, frames.low + 1)};
}

double Timeline::right() const { return width() - 14 * theme().scale; }

double Timeline::position_of(std::size_t frame) const {
  return std::lerp(left_, right(), (static_cast<double>(frame) - shown().low) / (shown().high - shown().low));
}

double Timeline::place_at(double x) const {
  return std::lerp(shown().low, shown().high, (x - left_) / (right() - left_));
}

std::size_t Timeline::frame_at(double x) const {
  return std::lround(std::max(0.0, place_at(std::clamp(x, left_, std::max(left_, right())))));
}

double Timeline::track_y() const {
  return lane_rect(std::max(lanes_.size(), usual_lanes)).top() + 8 * theme().scale;
}

QRectF Timeline::lane_rect(std::size_t lane) const {
  return {0, 3 + lane_height() * static_cast<double>(lane), static_cast<double>(width()), lane_height()};
}

void Timeline::draw_lanes(QPainter& painter) const {
  std::size_t lane = 0;
  for (const auto& [name, marks] : lanes_) {
    const QRectF area = lane_rect(lane++);
    painter.setPen(theme().muted);
    painter.drawText(area.adjusted(8, 0, 0, 0), Qt::AlignVCenter, marks.label);
    painter.fillRect(QRectF(left_, area.top() + 1, right() - left_, area.height() - 2), theme().canvas);
    const std::span frames(
        std::ranges::lower_bound(marks.frames, static_cast<std::size_t>(std::ceil(shown().low))),
        std::ranges::upper_bound(marks.frames, static_cast<std::size_t>(shown().high)));
    // Where marks crowd, each is fainter, so that their density shows.
    const double crowding = static_cast<double>(frames.size()) / width();
    const QColor colour = with_alpha(theme().*marks.colour, std::clamp(0.3 / crowding, 0.03, 1.0));
    const double thickness = crowding < 0.1 ? std::round(2 * theme().scale) : 1;
    for (const std::size_t frame : frames)
      painter.fillRect(QRectF(std::round(position_of(frame) - thickness / 2), area.top() + 1, thickness,
                              area.height() - 2),
                       colour);
  }
}

void Timeline::draw_ruler(QPainter& painter) const {
  const double least = std::max(1.0, place_at(left_ + 80 * theme().scale) - place_at(left_));
  const double power = std::pow(10.0, std::floor(std::log10(least)));
  const auto step = static_cast<std::size_t>(power * (least <= power       ? 1
                                                      : least <= 2 * power ? 2
                                                      : least <= 5 * power ? 5
                                                                           : 10));
  const QRectF row(0, height() - lane_height(), width(), lane_height());
  painter.setPen(theme().muted);
  painter.drawText(row.adjusted(8, 0, 0, 0), Qt::AlignVCenter, zoom_ ? "Frame (zoomed)" : "Frame");
  for (auto frame = static_cast<std::size_t>(std::ceil(shown().low / static_cast<double>(step))) * step;
       frame < total_ && position_of(frame) < right() - 12 * theme().scale; frame += step) {
    painter.drawText(QRectF(position_of(frame), row.top(), 0, row.height()),
                     Qt::AlignCenter | Qt::TextDontClip, QString::number(frame));
  }
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  if (background_.size() != size() * devicePixelRatioF()) {
    background_ = QPixmap(size() * devicePixelRatioF());
    background_.setDevicePixelRatio(devicePixelRatioF());
    background_.fill(theme().panel);
    QPainter painter(&background_);
    painter.setFont(timeline_font());
    draw_lanes(painter);
    draw_ruler(painter);
  }
  const Theme& t = theme();
  QPainter painter(this);
  painter.drawPixmap(0, 0, background_);
  painter.setRenderHint(QPainter::Antialiasing);
  const auto track_to = [&](double x, const QColor& colour) {
    painter.setPen(QPen(colour, 4 * t.scale, Qt::SolidLine, Qt::RoundCap));
    if (x >= left_) painter.drawLine(QPointF(left_, track_y()), QPointF(std::min(x, right()), track_y()));
  };
  track_to(right(), blend(t.panel, t.border, 0.4));
  if (computed_ == 0) return;
  const double x = position_of(frame_);
  track_to(position_of(computed_ - 1), blend(t.border, t.muted, 0.15));
  track_to(x, t.accent);
  if (x < left_ - 1 || x > right() + 1) return;
  painter.setPen(t.pen(t.accent));
  painter.drawLine(QPointF(x, 2), QPointF(x, track_y()));
  painter.setPen(t.pen(t.panel, 1.5));
  painter.setBrush(t.accent);
  painter.drawEllipse(QPointF(x, track_y()), 7 * t.scale, 7 * t.scale);
}

std::optional<std::size_t> Timeline::mark_near(const TimelineMarks& marks, double x) const {
  std::optional<std::size_t> nearest;
  double reach = 4;
  for (auto it = std::lower_bound(marks.frames.begin(), marks.frames.end(), frame_at(x - 4));
       it != marks.frames.end() && std::abs(position_of(*it) - x) <= reach + 1; ++it) {
    if (std::abs(position_of(*it) - x) > reach) continue;
    reach = std::abs(position_of(*it) - x);
    nearest = *it;
  }
  return nearest;
}

void Timeline::zoom(double place, double x, double span) {
  constexpr double fewest_frames = 10;
  if (total_ < 2) return;
  const auto last = static_cast<double>(total_ - 1);
  span = std::min(std::max(span, fewest_frames), last);
  const double first = std::clamp(place - span * (x - left_) / (right() - left_), 0.0, last - span);
  emit zoomed(std::lround(first), std::lround(first + span));
}

void Timeline::mousePressEvent(QMouseEvent* event) {
  grabbed_ = place_at(event->position().x());
  if (event->button() != Qt::LeftButton || event->modifiers().testFlag(Qt::ShiftModifier)) return;
  std::size_t frame = frame_at(event->position().x());
  std::size_t lane = 0;
  for (const auto& [name, marks] : lanes_) {
    if (lane_rect(lane++).contains(event->position()))
      frame = mark_near(marks, event->position().x()).value_or(frame);
  }
  emit frame_chosen(frame);
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  const bool is_left = event->buttons().testFlag(Qt::LeftButton);
  if (event->buttons().testFlag(Qt::MiddleButton) ||
      (is_left && event->modifiers().testFlag(Qt::ShiftModifier))) {
    zoom(grabbed_, event->position().x(), shown().high - shown().low);
  } else if (is_left) {
    emit frame_chosen(frame_at(event->position().x()));
  }
}

void Timeline::mouseDoubleClickEvent(QMouseEvent* /*event*/) { zoom(0, left_, static_cast<double>(total_)); }

void Timeline::wheelEvent(QWheelEvent* event) {
  const QPointF at = event->position();
  const int turned = event->angleDelta().y();
  if (std::abs(at.y() - track_y()) > 4 * theme().scale) {
    zoom(place_at(at.x()), at.x(), (shown().high - shown().low) / std::pow(1.4, turned / 120.0));
  } else if (turned < 0 || (turned > 0 && frame_ > 0)) {
    emit frame_chosen(turned < 0 ? frame_ + 1 : frame_ - 1);
  }
}

QString Timeline::describe_at(double x) const {
  QString text = QString("Frame %1").arg(frame_at(x));
  for (const auto& [name, marks] : lanes_) {
    if (const auto frame = mark_near(marks, x))
      text += QString("<br><font color='%1'>■</font> <b>%2 at %3</b>")
                  .arg((theme().*marks.colour).name(), marks.label.toHtmlEscaped(), QString::number(*frame));
  }
  return "<p style='white-space:pre'>" + text + "<br>The wheel zooms, and a double click shows all.</p>";
}

bool Timeline::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip || total_ == 0) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), describe_at(help->pos().x()), this);
  return true;
}

}  // namespace slamscope
