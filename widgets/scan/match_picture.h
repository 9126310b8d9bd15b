#pragma once

#include <QWidget>
#include <optional>

#include "core/run/snapshot.h"
#include "widgets/map/map_painter.h"

namespace slamscope {

/// A scan on its submap, where the filter expected it and where the match put it. Ahead is up.
class MatchPicture : public QWidget {
 public:
  explicit MatchPicture(QWidget* parent = nullptr);

  /// The sighting must be a scan match.
  void show_match(const SightingView& sighting);
  void reset_view();

  [[nodiscard]] QSize sizeHint() const override { return {300, 300}; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;

 private:
  [[nodiscard]] Viewport viewport() const;

  std::vector<Point> submap_;
  std::vector<Point> before_;
  std::vector<Point> after_;
  Outcome outcome_ = Outcome::matched;
  double reach_ = 1;  ///< it follows the scans slowly, so that the scale holds still while playing [m]
  std::optional<Viewport> zoomed_;
};

}  // namespace slamscope
