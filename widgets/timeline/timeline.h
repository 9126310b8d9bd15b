#pragma once

#include <QPixmap>
#include <QWidget>
#include <map>
#include <optional>

#include "core/math/chi_square.h"
#include "widgets/timeline/timeline_marks.h"

namespace slamscope {

/// A scrubber over the frames of a run, with a labelled lane of marks for each kind of event. The wheel
/// zooms, or over the track steps; a drag with Shift pans, and a double click shows everything again.
class Timeline : public QWidget {
  Q_OBJECT

 public:
  explicit Timeline(QWidget* parent = nullptr);

  /// `computed` is less than `total` while a run streams in, and after it has failed.
  void set_frames(std::size_t total, std::size_t computed);
  void set_frame(std::size_t frame);
  /// The frames to show; none for all.
  void set_zoom(const std::optional<Interval>& frames);
  /// A lane that empties stays, so that the window holds still under a slider.
  void set_marks(const QString& name, TimelineMarks marks);
  void drop_empty_lanes();

  [[nodiscard]] QStringList lane_labels() const;
  [[nodiscard]] double position_of(std::size_t frame) const;
  [[nodiscard]] QSize sizeHint() const override;

 signals:
  void frame_chosen(std::size_t frame);
  void zoomed(std::size_t first, std::size_t last);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  [[nodiscard]] Interval shown() const;
  [[nodiscard]] double right() const;
  /// In frames, not rounded.
  [[nodiscard]] double place_at(double x) const;
  [[nodiscard]] std::size_t frame_at(double x) const;
  [[nodiscard]] double track_y() const;
  [[nodiscard]] QRectF lane_rect(std::size_t lane) const;
  [[nodiscard]] std::optional<std::size_t> mark_near(const TimelineMarks& marks, double x) const;
  [[nodiscard]] QString describe_at(double x) const;
  /// Shows `span` frames, with frame `place` at `x`.
  void zoom(double place, double x, double span);
  void lanes_changed();
  void draw_lanes(QPainter& painter) const;
  void draw_ruler(QPainter& painter) const;

  std::size_t total_ = 0;
  std::size_t computed_ = 0;
  std::size_t frame_ = 0;
  std::optional<Interval> zoom_;
  double grabbed_ = 0;  ///< the frame under the last press
  double left_ = 0;     ///< of the track, after the labels
  std::map<QString, TimelineMarks> lanes_;
  QPixmap background_;  ///< the lanes and the ruler; null when out of date
};

}  // namespace slamscope
