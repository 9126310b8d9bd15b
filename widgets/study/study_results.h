#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "core/metrics/monte_carlo.h"

class QComboBox;
class QCustomPlot;
class QLabel;
class QTableView;
class QTableWidget;

namespace slamscope {

/// A study's figures, histograms, average NEES and trials; for a sweep, also its curve.
class StudyResults : public QWidget {
  Q_OBJECT

 public:
  explicit StudyResults(QWidget* parent = nullptr);
  void show_sweep(std::shared_ptr<const Sweep> sweep);

 signals:
  /// The settings of a trial that was clicked: its seed, and the swept value.
  void trial_chosen(const slamscope::Assignments& settings);

 private:
  class TrialModel;

  [[nodiscard]] std::size_t shown() const;
  void show_study();
  void fill_figures(const Study& study);
  void draw();
  void choose(const QModelIndex& index);

  std::shared_ptr<const Sweep> sweep_;
  const Metric* curve_metric_;
  QLabel* headline_;
  QComboBox* point_;
  std::vector<QCustomPlot*> histograms_;
  QCustomPlot* nees_;
  QCustomPlot* curve_;
  QTableWidget* figures_;
  QTableView* trials_;
  TrialModel* model_;
};

}  // namespace slamscope
