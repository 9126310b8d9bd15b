#include "widgets/timeline/timeline.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

double timeline_inset() { return 12 * theme().scale; }

}  // namespace

Timeline::Timeline(QWidget* parent) : QWidget(parent) {
  setObjectName("timeline");
  setAccessibleName("Timeline");
  setCursor(Qt::PointingHandCursor);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  follow_theme(this, [this] {
    marks_picture_ = {};
    updateGeometry();
  });
}

QSize Timeline::sizeHint() const { return {300, qRound(34 * theme().scale)}; }

void Timeline::set_frames(std::size_t total, std::size_t computed) {
  if (total != total_) marks_picture_ = {};
  total_ = total;
  computed_ = computed;
  update();
}

void Timeline::set_frame(std::size_t frame) {
  const bool moved = std::abs(position_of(frame) - position_of(frame_)) > 0;
  frame_ = frame;
  if (moved) update();
}

void Timeline::set_marks(const QString& name, TimelineMarks marks) {
  if (marks_[name].frames == marks.frames) return;
  marks_[name] = std::move(marks);
  marks_picture_ = {};
  update();
}

double Timeline::position_of(std::size_t frame) const {
  const double share = total_ > 1 ? static_cast<double>(frame) / static_cast<double>(total_ - 1) : 0;
  return timeline_inset() + share * (width() - 2 * timeline_inset());
}

std::size_t Timeline::frame_at(double x) const {
  const double share = std::clamp((x - timeline_inset()) / (width() - 2 * timeline_inset()), 0.0, 1.0);
  return total_ == 0 ? 0 : std::lround(share * static_cast<double>(total_ - 1));
}

double Timeline::track_y() const { return height() - 9 * theme().scale; }

std::vector<const TimelineMarks*> Timeline::lanes() const {
  std::vector<const TimelineMarks*> used;
  for (const auto& entry : marks_) {
    if (!entry.second.frames.empty()) used.push_back(&entry.second);
  }
  return used;
}

QRectF Timeline::lane_rect(std::size_t lane, std::size_t count) const {
  const double bottom = track_y() - 4 * theme().scale;
  const double each = std::floor(std::min(7 * theme().scale, (bottom - 1) / static_cast<double>(count)));
  return {0, bottom - each * static_cast<double>(count - lane), static_cast<double>(width()), each - 1};
}

void Timeline::draw_marks() {
  marks_picture_ = QPixmap(size() * devicePixelRatioF());
  marks_picture_.setDevicePixelRatio(devicePixelRatioF());
  marks_picture_.fill(Qt::transparent);
  QPainter painter(&marks_picture_);
  const auto used = lanes();
  for (std::size_t lane = 0; lane < used.size(); ++lane) {
    const QRectF area = lane_rect(lane, used.size());
    const std::vector<std::size_t>& frames = used[lane]->frames;
    // Where marks crowd, each is fainter, so that their density shows.
    const double crowding = static_cast<double>(frames.size()) / width();
    const QColor colour = with_alpha(theme().*used[lane]->colour, std::clamp(0.3 / crowding, 0.03, 1.0));
    const double thickness = crowding < 0.1 ? std::round(2 * theme().scale) : 1;
    for (const std::size_t frame : frames) {
      painter.fillRect(
          QRectF(std::round(position_of(frame) - thickness / 2), area.top(), thickness, area.height()),
          colour);
    }
  }
}

void Timeline::paintEvent(QPaintEvent* /*event*/) {
  if (marks_picture_.size() != size() * devicePixelRatioF()) draw_marks();
  const Theme& t = theme();
  QPainter painter(this);
  painter.drawPixmap(0, 0, marks_picture_);
  painter.setRenderHint(QPainter::Antialiasing);
  const auto track_to = [&](double x, const QColor& colour) {
    painter.setPen(QPen(colour, 4 * t.scale, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(QPointF(timeline_inset(), track_y()), QPointF(x, track_y()));
  };
  track_to(width() - timeline_inset(), blend(t.panel, t.border, 0.4));
  if (computed_ == 0) return;
  const double x = position_of(frame_);
  track_to(position_of(computed_ - 1), blend(t.border, t.muted, 0.15));
  track_to(x, t.accent);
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

void Timeline::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  std::size_t frame = frame_at(event->position().x());
  const auto used = lanes();
  for (std::size_t lane = 0; lane < used.size(); ++lane) {
    if (!lane_rect(lane, used.size()).adjusted(0, 0, 0, 1).contains(event->position())) continue;
    frame = mark_near(*used[lane], event->position().x()).value_or(frame);
  }
  emit frame_chosen(frame);
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons().testFlag(Qt::LeftButton)) emit frame_chosen(frame_at(event->position().x()));
}

void Timeline::wheelEvent(QWheelEvent* event) {
  if (event->angleDelta().y() < 0) emit frame_chosen(frame_ + 1);
  if (event->angleDelta().y() > 0 && frame_ > 0) emit frame_chosen(frame_ - 1);
}

QString Timeline::describe_at(double x) const {
  QString text = QString("Frame %1").arg(frame_at(x));
  for (const TimelineMarks* marks : lanes()) {
    const auto frame = mark_near(*marks, x);
    text += QString("<br><font color='%1'>■</font> ").arg((theme().*marks->colour).name()) +
            (frame ? "<b>" + marks->label.toHtmlEscaped() + QString(" at %1</b>").arg(*frame)
                   : marks->label.toHtmlEscaped());
  }
  return "<p style='white-space:pre'>" + text + "</p>";
}

bool Timeline::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip || total_ == 0) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QToolTip::showText(help->globalPos(), describe_at(help->pos().x()), this);
  return true;
}

}  // namespace slamscope
