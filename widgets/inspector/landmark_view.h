#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "core/run/replay.h"

class QLabel;
class QPushButton;
class QTableWidget;

namespace slamscope {

class CurvePlot;

/// The selected landmark: its estimate now, and how that and its uncertainty moved over the run.
class LandmarkView : public QWidget {
  Q_OBJECT

 public:
  explicit LandmarkView(QWidget* parent = nullptr);

  /// `run` and `snapshot` may be null, and `landmark` no_id.
  void show_landmark(const std::shared_ptr<const Run>& run, const Snapshot* snapshot, int landmark);
  /// Of the landmark shown; until it comes, the plots keep what they have.
  void set_history(std::vector<MapSample> history);

 signals:
  void frame_chosen(std::size_t frame);

 private:
  void plot_history();
  void show_estimate(const QString& name, const LandmarkEstimate* estimate);
  void choose_time(double time);

  std::shared_ptr<const Run> run_;
  int landmark_ = no_id;
  std::size_t frame_ = 0;
  std::vector<std::size_t> seen_in_;
  std::vector<MapSample> history_;
  QLabel* title_;
  QWidget* details_;
  QTableWidget* estimate_;
  QPushButton* previous_;
  QPushButton* next_;
  CurvePlot* sigmas_;
  CurvePlot* offsets_;
};

}  // namespace slamscope
