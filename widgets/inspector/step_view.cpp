#include "widgets/inspector/step_view.h"

#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/equations.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/inspector/matrix_view.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {
namespace {

/// Shorter than the step's own title, to fit a narrow column.
QString brief_title(const Step& step) {
  if (step.sighting < 0 || step.landmark == no_id) return to_qt(step.title);
  return QString("%1: sighting %2, landmark %3")
      .arg(step.phase == Phase::update ? "Update" : "Augment")
      .arg(step.sighting)
      .arg(to_qt(step.before->name_of(step.landmark)));
}

/// The association has no matrices, so its step is told in words.
QString association_in_words(const Snapshot& snapshot) {
  QStringList lines{
      "Each sighting is compared with each landmark by d² = νᵀ S⁻¹ ν. See the distances, or change a "
      "decision, under Matches.\n"};
  for (std::size_t i = 0; i < snapshot.sightings.size(); ++i) {
    const Decision& decision = snapshot.sightings[i].decision;
    const QString landmark =
        decision.landmark == no_id ? "" : ", landmark " + to_qt(snapshot.belief.name_of(decision.landmark));
    lines << QString("Sighting %1: %2%3 (%4).")
                 .arg(i)
                 .arg(to_qt(describe(decision.outcome)), landmark, to_qt(describe(decision.reason)));
  }
  return lines.join('\n');
}

}  // namespace

StepView::StepView(QWidget* parent) : QWidget(parent), steps_(new QComboBox), remark_(make_hint()) {
  steps_->setObjectName("steps");
  steps_->setAccessibleName("Step");
  steps_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  steps_->setMaxVisibleItems(25);
  connect(steps_, &QComboBox::activated, this, &StepView::step_chosen);

  auto* copy = new QToolButton;
  copy->setObjectName("copy_step");
  copy->setText("Copy ");
  copy->setToolTip("Copy every matrix of this step");
  copy->setPopupMode(QToolButton::InstantPopup);
  copy->setMenu(new QMenu(copy));
  add_copy_actions(*copy->menu(), "Copy the step",
                   [this] { return step() != nullptr ? step()->matrices : std::vector<NamedMatrix>{}; });

  auto* page = new QWidget;
  column_ = new QVBoxLayout(page);
  column_->setContentsMargins(4, 0, 4, 0);
  column_->setSpacing(0);
  column_->addWidget(remark_);
  column_->addStretch();

  auto* top = new QHBoxLayout;
  top->setContentsMargins(4, 4, 4, 0);
  top->addWidget(steps_, 1);
  top->addWidget(copy);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addLayout(top);
  layout->addWidget(make_scrolling(page));
}

const Step* StepView::step() const {
  return snapshot_ && step_ >= 0 && step_ < std::ssize(snapshot_->steps) ? &snapshot_->steps[step_] : nullptr;
}

void StepView::list_steps() {
  const int count = snapshot_ ? static_cast<int>(snapshot_->steps.size()) : 0;
  while (steps_->count() > count) steps_->removeItem(steps_->count() - 1);
  while (steps_->count() < count) steps_->addItem({});
  for (int i = 0; i < count; ++i) steps_->setItemText(i, brief_title(snapshot_->steps[i]));
  steps_->setCurrentIndex(step_);
  steps_->setToolTip(step() != nullptr ? as_rich_text(to_qt(step()->title)) : QString());
}

void StepView::show_step(std::shared_ptr<const Snapshot> snapshot, int step_index) {
  snapshot_ = std::move(snapshot);
  step_ = step_index;
  list_steps();

  const Step* shown = step();
  QString remark = shown != nullptr ? to_qt(shown->note) : "The filter does nothing in this frame.";
  if (shown != nullptr && shown->phase == Phase::associate) remark = association_in_words(*snapshot_);
  remark_->setText(remark);
  remark_->setVisible(snapshot_ && !remark.isEmpty());

  std::vector<Equation> equations = shown != nullptr ? equations_of(*shown) : std::vector<Equation>{};
  std::stable_partition(equations.begin(), equations.end(),
                        [](const Equation& equation) { return equation.matrix->wrong.any(); });
  while (views_.size() < equations.size()) {
    views_.push_back(new MatrixView);
    column_->insertWidget(column_->count() - 1, views_.back());
  }
  for (std::size_t i = 0; i < views_.size(); ++i) {
    if (i < equations.size()) views_[i]->set_matrix(*equations[i].matrix, equations[i].text);
    views_[i]->setVisible(i < equations.size());
  }
}

}  // namespace slamscope
