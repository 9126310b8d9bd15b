#pragma once

#include <QWidget>

#include "core/filter/linearization.h"

class QTableWidget;

namespace slamscope {

class CurvePlot;

/// One predict and one update of a scalar nonlinear filter, with every number of the EKF, the UKF and
/// sampling.
class ScalarExampleView : public QWidget {
  Q_OBJECT

 public:
  explicit ScalarExampleView(QWidget* parent = nullptr);

 private:
  void refresh();

  linearization::ScalarProblem problem_;
  linearization::Unscented unscented_;
  CurvePlot* motion_;
  CurvePlot* predicted_;
  CurvePlot* sensor_;
  CurvePlot* updated_;
  QTableWidget* figures_;
  QTableWidget* points_;
};

}  // namespace slamscope
