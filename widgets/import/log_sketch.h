#pragma once

#include <QWidget>
#include <string>
#include <vector>

#include "core/log/log.h"

namespace slamscope {

/// A log before any filter has seen it: where odometry says the robot went, and what it saw from there.
struct Sketch {
  std::vector<Point> path;
  std::vector<Point> seen;
  std::vector<Point> reference;  ///< the truth, or else the fixes
  double length = 0;             ///< [m]
  double seconds = 0;
  std::vector<std::string> remarks;
};

[[nodiscard]] Sketch sketch_of(const Log& log);

/// Draws a sketch to scale, so that a wrong unit shows as a wrong shape or size.
class SketchView : public QWidget {
  Q_OBJECT

 public:
  explicit SketchView(QWidget* parent = nullptr);

  void set_sketch(Sketch sketch);
  [[nodiscard]] const Sketch& sketch() const { return sketch_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void paint_captions(QPainter& painter, double pixels_per_metre) const;

  Sketch sketch_;
};

}  // namespace slamscope
