#include "widgets/diagnosis/evidence_view.h"

#include "widgets/common/qt_text.h"
#include "widgets/theme/theme.h"

namespace slamscope {

EvidenceView::EvidenceView(QWidget* parent) : CurvePlot(parent) {
  setObjectName("evidence");
  follow_theme(this, [this] { draw(); });
}

void EvidenceView::show_evidence(Evidence evidence) {
  evidence_ = std::move(evidence);
  draw();
}

void EvidenceView::draw() {
  set_labels(to_qt(evidence_.x_label), to_qt(evidence_.y_label));
  std::vector<PlotCurve> curves = {
      {to_qt(evidence_.before_label), theme().discarded, PlotCurve::Look::dots, evidence_.before}};
  if (!evidence_.after.empty())
    curves.push_back({to_qt(evidence_.after_label), theme().matched, PlotCurve::Look::dots, evidence_.after});
  set_curves(curves);
}

}  // namespace slamscope
