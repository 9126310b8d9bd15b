#pragma once

#include "core/diagnosis/findings.h"
#include "widgets/inspector/curve_plot.h"

namespace slamscope {

/// What a finding rests on, without its fix and with it.
class EvidenceView : public CurvePlot {
 public:
  explicit EvidenceView(QWidget* parent = nullptr);

  void show_evidence(Evidence evidence);

 private:
  void draw();

  Evidence evidence_;
};

}  // namespace slamscope
