#pragma once

#include <QWidget>
#include <memory>
#include <vector>

#include "core/run/snapshot.h"

class QComboBox;
class QLabel;
class QVBoxLayout;

namespace slamscope {

class MatrixView;

/// One step of a frame: its equations, with the numbers that the filter used.
class StepView : public QWidget {
  Q_OBJECT

 public:
  explicit StepView(QWidget* parent = nullptr);

  /// `snapshot` may be null. `step` is an index into its steps.
  void show_step(std::shared_ptr<const Snapshot> snapshot, int step);

 signals:
  void step_chosen(int step);

 private:
  [[nodiscard]] const Step* step() const;
  void list_steps();

  std::shared_ptr<const Snapshot> snapshot_;
  int step_ = 0;
  QComboBox* steps_;
  QLabel* remark_;
  QVBoxLayout* column_;
  std::vector<MatrixView*> views_;  ///< reused, as the step changes with every frame played
};

}  // namespace slamscope
