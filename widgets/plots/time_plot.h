#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "core/math/chi_square.h"
#include "widgets/plots/trace.h"

namespace slamscope {

class TraceLayer;

/// Panels, side by side or stacked, over the same stretch of time, with a cursor. A click or drag chooses a
/// time, the wheel zooms, a drag with Shift or the middle button pans, and a double click shows everything
/// again.
class TimePlot : public QWidget {
  Q_OBJECT

 public:
  explicit TimePlot(QWidget* parent = nullptr);

  /// `data` keeps alive what the traces view.
  void set_panels(std::vector<PlotPanel> panels, std::vector<std::shared_ptr<const void>> data);
  /// The whole log, and the part of it to show [s].
  void set_times(const Interval& whole, const Interval& shown);
  void set_cursor(double time);
  /// Those over time then lie above each other, on one time axis.
  void set_stacked(bool stacked) { stacked_ = stacked; }
  void set_hides_future(bool hides);

  /// The number of the plot under a point of this widget; −1 for none. See PlotPanel::plot.
  [[nodiscard]] int plot_at(const QPoint& point) const;
  [[nodiscard]] QRect plot_rect(int plot) const;
  /// Every sample in the stretch that is shown, one a row.
  [[nodiscard]] std::string as_csv() const;

  [[nodiscard]] QSize sizeHint() const override { return {400, 150}; }

 signals:
  void time_chosen(double time);
  void zoomed(const slamscope::Interval& shown);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void showEvent(QShowEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  class Canvas;
  [[nodiscard]] int panel_at(const QPoint& point) const;
  [[nodiscard]] int plot_of(std::size_t panel) const;
  void lay_out(const std::vector<PlotPanel>& panels);
  void restyle();
  void redraw();
  [[nodiscard]] int columns_for(std::size_t panels) const;
  void zoom(double time, double factor, double shift = 0);

  Canvas* canvas_;
  std::vector<TraceLayer*> layers_;
  int columns_ = 0;
  bool stacked_ = false;
  bool hides_future_ = false;
  TraceLayer* pressed_ = nullptr;
  double pressed_time_ = 0;
  std::vector<std::shared_ptr<const void>> data_;
  Interval whole_{0, 1};
  Interval shown_{0, 1};
};

}  // namespace slamscope
