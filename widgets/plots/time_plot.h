#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "core/geometry/chi_square.h"
#include "widgets/plots/trace.h"

namespace slamscope {

class TraceLayer;

/// Panels side by side over the same stretch of time, with a cursor. A click or drag chooses a time, the
/// wheel zooms, and a double click shows everything again.
class TimePlot : public QWidget {
  Q_OBJECT

 public:
  explicit TimePlot(QWidget* parent = nullptr);

  /// `data` keeps alive what the traces view.
  void set_panels(std::vector<PlotPanel> panels, std::vector<std::shared_ptr<const void>> data);
  /// The whole log, and the part of it to show [s].
  void set_times(const Interval& whole, const Interval& shown);
  void set_cursor(double time);

  [[nodiscard]] QSize sizeHint() const override { return {400, 150}; }

 signals:
  void time_chosen(double time);
  void zoomed(const slamscope::Interval& shown);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void showEvent(QShowEvent* event) override;

 private:
  class Canvas;
  void restyle();
  void redraw();
  [[nodiscard]] TraceLayer* layer_at(double x) const;
  void zoom(double time, double factor);

  Canvas* canvas_;
  std::vector<TraceLayer*> layers_;
  TraceLayer* pressed_ = nullptr;
  std::vector<std::shared_ptr<const void>> data_;
  Interval whole_{0, 1};
  Interval shown_{0, 1};
};

}  // namespace slamscope
