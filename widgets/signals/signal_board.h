#pragma once

#include <QWidget>

#include "core/signals/plot_spec.h"
#include "widgets/signals/signal_list.h"

class QLabel;
class QRubberBand;

namespace slamscope {

class TimePlot;

/// The user's own plots. A signal that is dropped on one joins it, and beside them it starts another.
class SignalBoard : public QWidget {
  Q_OBJECT

 public:
  /// It takes `plot`, which its owner fills.
  explicit SignalBoard(TimePlot* plot, QWidget* parent = nullptr);

  [[nodiscard]] const std::vector<PlotSpec>& plots() const { return plots_; }
  /// Whether it has the strip on which a signal starts a new plot.
  void set_extensible(bool extensible);
  void set_plots(std::vector<PlotSpec> plots);
  /// `panel` is the plot that an overlay or an axis is for; by default the last.
  void add(const std::string& name, SignalUse use, int panel = -1);

 signals:
  void plots_changed();

 protected:
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dragMoveEvent(QDragMoveEvent* event) override;
  void dragLeaveEvent(QDragLeaveEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  [[nodiscard]] int panel_under(const QPoint& point) const;

  std::vector<PlotSpec> plots_;
  TimePlot* plot_;
  QWidget* scroller_;
  QLabel* more_;
  QRubberBand* target_;
};

}  // namespace slamscope
