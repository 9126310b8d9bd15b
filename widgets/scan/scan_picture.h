#pragma once

#include <QWidget>
#include <memory>

#include "core/run/snapshot.h"
#include "widgets/map/map_painter.h"

namespace slamscope {

/// One scan in the robot's frame, heading up: its beams, its segments, and what was fitted to them.
class ScanPicture : public QWidget {
  Q_OBJECT

 public:
  explicit ScanPicture(QWidget* parent = nullptr);

  /// `snapshot` holds the scan's analysis. Both are null for a frame without a scan.
  void show_scan(std::shared_ptr<const Scan> scan, std::shared_ptr<const Snapshot> snapshot, bool walls);
  void highlight(int segment);  ///< or −1
  /// For another log: forgets the zoom, and how far the scans reach.
  void reset_view();

  [[nodiscard]] QSize sizeHint() const override { return {300, 300}; }

 signals:
  void segment_clicked(int segment);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  [[nodiscard]] Viewport viewport() const;
  [[nodiscard]] Point beam_end(int beam) const;
  [[nodiscard]] int segment_at(const QPointF& position) const;
  void paint_range_rings(MapPainter& painter) const;
  void paint_segment(MapPainter& painter, int index, int kept) const;

  std::shared_ptr<const Scan> scan_;
  std::shared_ptr<const Snapshot> snapshot_;
  bool walls_ = false;
  int highlighted_ = -1;
  double reach_ = 0;  ///< the longest range so far [m], so that the scale holds still while playing
  std::optional<Viewport> zoomed_;
};

}  // namespace slamscope
