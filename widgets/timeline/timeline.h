#pragma once

#include <QPixmap>
#include <QWidget>
#include <map>
#include <optional>

#include "widgets/timeline/timeline_marks.h"

namespace slamscope {

/// A scrubber over the frames of a run, with a lane of marks for each kind of event.
class Timeline : public QWidget {
  Q_OBJECT

 public:
  explicit Timeline(QWidget* parent = nullptr);

  /// `computed` is less than `total` while a run streams in, and after it has failed.
  void set_frames(std::size_t total, std::size_t computed);
  void set_frame(std::size_t frame);
  void set_marks(const QString& name, TimelineMarks marks);

  [[nodiscard]] double position_of(std::size_t frame) const;
  [[nodiscard]] QSize sizeHint() const override;

 signals:
  void frame_chosen(std::size_t frame);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  [[nodiscard]] std::size_t frame_at(double x) const;
  [[nodiscard]] double track_y() const;
  [[nodiscard]] std::vector<const TimelineMarks*> lanes() const;
  [[nodiscard]] QRectF lane_rect(std::size_t lane, std::size_t count) const;
  [[nodiscard]] std::optional<std::size_t> mark_near(const TimelineMarks& marks, double x) const;
  [[nodiscard]] QString describe_at(double x) const;
  void draw_marks();

  std::size_t total_ = 0;
  std::size_t computed_ = 0;
  std::size_t frame_ = 0;
  std::map<QString, TimelineMarks> marks_;
  QPixmap marks_picture_;  ///< null when out of date
};

}  // namespace slamscope
