#include "widgets/tuning/tuning_panel.h"

#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QScrollArea>
#include <QScrollBar>
#include <QStandardItemModel>
#include <QTableWidget>
#include <QTimer>
#include <algorithm>
#include <set>
#include <utility>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/inspector/run_comparison.h"
#include "widgets/theme/theme.h"
#include "widgets/tuning/findings_view.h"
#include "widgets/tuning/job_bar.h"
#include "widgets/tuning/objective_map.h"

namespace slamscope {
namespace {

QComboBox* make_narrow_combo(const QString& name, const QString& spoken) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->setAccessibleName(spoken);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  return box;
}

void list_axis_choices(QComboBox& box, const std::vector<std::string>& names, int fallback) {
  const QVariant kept = box.currentData();
  box.clear();
  for (const std::string& name : names) box.addItem(to_qt(parameter(name).label), to_qt(name));
  const int index = box.findData(kept);
  box.setCurrentIndex(index >= 0 ? index : fallback);
}

}  // namespace

TuningPanel::TuningPanel(QWidget* parent)
    : QWidget(parent),
      verdict_label_(make_paragraph()),
      ratios_(make_hint()),
      explanation_(make_paragraph()),
      diagnose_bar_(new JobBar("diagnose", "Diagnose")),
      findings_(new FindingsView),
      objective_(make_narrow_combo("objective", "Objective")),
      tick_grid_(new QGridLayout),
      first_half_(new QCheckBox("Fit on the first half only")),
      tune_bar_(new JobBar("auto_tune", "Auto-tune")),
      fit_(make_figure_table({"Last fit", "Before", "After"})),
      x_axis_(make_narrow_combo("x_axis", "Horizontal parameter")),
      y_axis_(make_narrow_combo("y_axis", "Vertical parameter")),
      map_bar_(new JobBar("map_objective", "Map the objective")),
      map_(new ObjectiveMap),
      map_hint_(make_hint("Bright fits well: ★ best, ○ now. Click to set.")) {
  verdict_label_->setObjectName("tuning_verdict");
  fit_->setObjectName("last_fit");
  ratios_->setToolTip(
      "Mean NEES and NIS over what they should be (×1 is right), and the correlation of successive\n"
      "innovations of one landmark (0 is right)");
  objective_->addItems({"the innovations alone", "the ground truth"});  // in the order of Objective
  first_half_->setToolTip("The second half then shows whether the fit holds on data that it has not seen");
  diagnose_bar_->setToolTip("Tests what is wrong with the robot or its log. It needs no ground truth.");
  lay_out();
  clear_fit();
  clear_grid();
  update_buttons();
  connect(objective_, &QComboBox::activated, this, &TuningPanel::objective_changed);
  for (QComboBox* axis : {x_axis_, y_axis_})
    connect(axis, &QComboBox::activated, this, &TuningPanel::update_buttons);
  follow_theme(this, [this] { colour_verdict(); });
}

void TuningPanel::lay_out() {
  auto* by = new QHBoxLayout;
  by->addWidget(new QLabel("Fit by"));
  by->addWidget(objective_, 1);
  auto* axes = new QHBoxLayout;
  axes->addWidget(y_axis_, 1);
  axes->addWidget(new QLabel("against"));
  axes->addWidget(x_axis_, 1);
  tick_grid_->setVerticalSpacing(2);

  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->addLayout(by);
  for (QLabel* label : {verdict_label_, ratios_, explanation_}) column->addWidget(label);
  column->addWidget(diagnose_bar_);
  column->addWidget(findings_);
  column->addSpacing(6);
  column->addWidget(make_heading("Fit the noise"));
  column->addLayout(tick_grid_);
  column->addWidget(first_half_);
  column->addWidget(tune_bar_);
  column->addWidget(fit_);
  column->addSpacing(6);
  column->addWidget(make_heading("Heat map"));
  column->addLayout(axes);
  column->addWidget(map_bar_);
  column->addWidget(map_);
  column->addWidget(map_hint_);
  column->addStretch();
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(make_scrolling(page));
}

void TuningPanel::show_diagnosis(const Diagnosis& diagnosis) {
  verdict_ = diagnosis.verdict;
  const QString verdict = to_qt(describe(verdict_));
  verdict_label_->setText(verdict.left(1).toUpper() + verdict.mid(1));
  explanation_->setText(to_qt(diagnosis.explanation));
  QStringList ratios;
  if (diagnosis.nees_ratio) ratios << "NEES ×" + figure_text(diagnosis.nees_ratio);
  if (diagnosis.nis_ratio) ratios << "NIS ×" + figure_text(diagnosis.nis_ratio);
  if (diagnosis.autocorrelation)
    ratios << "correlation " + QString::number(*diagnosis.autocorrelation, 'f', 2);
  ratios_->setText(ratios.join(" · "));
  colour_verdict();
}

void TuningPanel::colour_verdict() {
  QColor colour = theme().muted;
  if (verdict_ == Verdict::consistent) colour = theme().matched;
  if (verdict_ == Verdict::overconfident || verdict_ == Verdict::lost) colour = theme().discarded;
  if (verdict_ == Verdict::cautious || verdict_ == Verdict::hides_a_fault) colour = theme().warning;
  QPalette ink;
  ink.setColor(QPalette::WindowText, colour);
  verdict_label_->setPalette(ink);
  verdict_label_->setFont(theme().font(1.4, true));
}

void TuningPanel::set_tunable(const std::vector<std::string>& names) {
  if (names == tunable_) return;
  std::set<QString> unticked;
  for (QCheckBox* tick : std::exchange(ticks_, {})) {
    if (!tick->isChecked()) unticked.insert(tick->objectName());
    delete tick;
  }
  tunable_ = names;
  for (const std::string& name : names) {
    auto* tick = new QCheckBox(to_qt(parameter(name).label));
    tick->setObjectName("fit_" + to_qt(name));
    tick->setToolTip(to_qt(name));
    tick->setChecked(!unticked.contains(tick->objectName()));
    connect(tick, &QCheckBox::toggled, this, &TuningPanel::update_buttons);
    const auto place = static_cast<int>(ticks_.size());
    tick_grid_->addWidget(tick, place / 2, place % 2);
    ticks_.push_back(tick);
  }
  const auto count = static_cast<int>(names.size());
  list_axis_choices(*x_axis_, names, count - 2);
  list_axis_choices(*y_axis_, names, count - 1);
  update_buttons();
}

void TuningPanel::set_objective(Objective objective, bool has_truth) {
  static_cast<QStandardItemModel*>(objective_->model())
      ->item(static_cast<int>(Objective::truth))
      ->setEnabled(has_truth);
  objective_->setCurrentIndex(static_cast<int>(has_truth ? objective : Objective::innovation));
}

void TuningPanel::update_buttons() {
  tune_bar_->set_startable(!options().parameters.empty());
  map_bar_->set_startable(!x_parameter().empty() && !y_parameter().empty() && x_parameter() != y_parameter());
}

Objective TuningPanel::objective() const { return static_cast<Objective>(objective_->currentIndex()); }
std::string TuningPanel::x_parameter() const { return x_axis_->currentData().toString().toStdString(); }
std::string TuningPanel::y_parameter() const { return y_axis_->currentData().toString().toStdString(); }

TuningOptions TuningPanel::options() const {
  TuningOptions options{.objective = objective(), .fraction = first_half_->isChecked() ? 0.5 : 1};
  for (std::size_t i = 0; i < ticks_.size(); ++i) {
    if (ticks_[i]->isChecked()) options.parameters.push_back(tunable_[i]);
  }
  return options;
}

void TuningPanel::show_fit(const Tuning& tuning, const Summary& before, const Summary& after) {
  std::vector<QStringList> rows;
  for (const auto& fitted : tuning.fitted) {
    rows.push_back(parameter_row(parameter(fitted.first), *tuning.before, *tuning.after));
  }
  const auto add = [&](const char* label, std::optional<double> Summary::*figure) {
    if (before.*figure || after.*figure)
      rows.push_back({label, figure_text(before.*figure), figure_text(after.*figure)});
  };
  rows.push_back({"−log likelihood", figure_text(tuning.cost_before), figure_text(tuning.cost_after)});
  if (after.frames < tuning.after->frames.size()) rows.push_back({"On the second half:", "", ""});
  add("Position RMSE [m]", &Summary::position_rmse);
  add("GPS RMSE [m]", &Summary::gps_aligned_rmse);
  add("Mean NEES", &Summary::mean_nees);
  add("Mean NIS", &Summary::mean_nis);
  fill_figure_table(*fit_, rows);
  reveal(fit_);
}

void TuningPanel::show_grid(ObjectiveGrid grid) {
  map_->set_grid(std::move(grid));
  map_->show();
  reveal(map_hint_);
}

void TuningPanel::reveal(QWidget* part) {
  part->show();
  // Once the layout has made room for it.
  QTimer::singleShot(50, this, [this, part] { findChild<QScrollArea*>()->ensureWidgetVisible(part, 0, 8); });
}

void TuningPanel::reveal_findings() {
  QTimer::singleShot(50, this, [this] {
    auto* area = findChild<QScrollArea*>();
    if (findings_->geometry().bottom() > area->viewport()->height())
      area->verticalScrollBar()->setValue(diagnose_bar_->y() - 4);
  });
}

void TuningPanel::clear_fit() { fit_->hide(); }

void TuningPanel::clear_grid() {
  map_->set_grid({});
  map_->hide();
  map_hint_->hide();
}

}  // namespace slamscope
