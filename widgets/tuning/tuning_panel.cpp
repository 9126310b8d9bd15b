#include "widgets/tuning/tuning_panel.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QGridLayout>
#include <QLabel>
#include <QStandardItemModel>
#include <QTableWidget>
#include <algorithm>
#include <set>
#include <utility>

#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_display.h"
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
  for (const std::string& name : names) box.addItem(full_label(parameter(name)), to_qt(name));
  const int index = box.findData(kept);
  box.setCurrentIndex(index >= 0 ? index : fallback);
}

}  // namespace

TuningPanel::TuningPanel(QWidget* parent)
    : QWidget(parent),
      objective_(make_narrow_combo("objective", "Objective")),
      tick_grid_(new QGridLayout),
      first_half_(new QCheckBox("Fit on the first half only")),
      tune_bar_(new JobBar("auto_tune", "Auto-tune the noise")),
      outcome_(make_paragraph()),
      held_out_(make_figure_table({"Second half", "Before", "After"})),
      x_axis_(make_narrow_combo("x_axis", "Horizontal parameter")),
      y_axis_(make_narrow_combo("y_axis", "Vertical parameter")),
      map_bar_(new JobBar("map_objective", "Plot cost over two parameters")),
      map_(new ObjectiveMap),
      map_hint_(
          make_hint("Bright cells fit well. ★ is the best and ○ is now. Click one to use its values.")) {
  held_out_->setObjectName("held_out");
  tune_bar_->setToolTip("Finds the sigmas that fit this log best (Ctrl+T)");
  objective_->addItems({"the innovations alone", "the ground truth"});  // in the order of Objective
  first_half_->setToolTip("The second half then shows whether the fit holds on data that it has not seen");
  lay_out();
  outcome_->setObjectName("tuning_outcome");
  show_outcome({});
  clear_grid();
  update_buttons();
  connect(objective_, &QComboBox::activated, this, &TuningPanel::objective_changed);
  for (QComboBox* axis : {x_axis_, y_axis_})
    connect(axis, &QComboBox::activated, this, &TuningPanel::update_buttons);
}

void TuningPanel::lay_out() {
  auto* by = new QHBoxLayout;
  by->addWidget(new QLabel("Fit by"));
  by->addWidget(objective_, 1);
  auto* axes = new QFormLayout;
  axes->addRow("Up", y_axis_);
  axes->addRow("Across", x_axis_);
  tick_grid_->setVerticalSpacing(2);

  auto* const options = new QWidget;
  auto* const folded = new QVBoxLayout(options);
  folded->setContentsMargins({});
  folded->addLayout(by);
  folded->addLayout(tick_grid_);
  folded->addWidget(first_half_);
  folded->addSpacing(6);
  folded->addLayout(axes);
  for (QWidget* part : std::initializer_list<QWidget*>{map_bar_, map_, map_hint_}) folded->addWidget(part);
  auto* const column = new QVBoxLayout(this);
  column->setSpacing(2);
  column->addWidget(tune_bar_);
  column->addWidget(new Disclosure("tuning_options", "Options", options));
  column->addWidget(outcome_);
  column->addWidget(held_out_);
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
    auto* tick = new QCheckBox(full_label(parameter(name)));
    tick->setObjectName("fit_" + to_qt(name));
    tick->setToolTip(to_qt(name));
    tick->setChecked(!unticked.contains(tick->objectName()));
    connect(tick, &QCheckBox::toggled, this, &TuningPanel::update_buttons);
    const auto place = static_cast<int>(ticks_.size());
    tick_grid_->addWidget(tick, place, 0);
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

void TuningPanel::show_held_out(const Summary& before, const Summary& after) {
  std::vector<QStringList> rows;
  const auto add = [&](const char* label, std::optional<double> Summary::*figure) {
    if (before.*figure || after.*figure)
      rows.push_back({label, figure_text(before.*figure), figure_text(after.*figure)});
  };
  add("Position RMSE [m]", &Summary::position_rmse);
  add("GPS RMSE [m]", &Summary::gps_aligned_rmse);
  add("Mean NEES", &Summary::mean_nees);
  add("Mean NIS", &Summary::mean_nis);
  fill_figure_table(*held_out_, rows);
  held_out_->show();
}

void TuningPanel::show_grid(ObjectiveGrid grid) {
  map_->set_grid(std::move(grid));
  map_->show();
  map_hint_->show();
  scroll_to(*map_hint_);
}

void TuningPanel::show_outcome(const QString& remark) {
  outcome_->setText(remark);
  outcome_->setVisible(!remark.isEmpty());
  held_out_->hide();
}

void TuningPanel::clear_grid() {
  map_->set_grid({});
  map_->hide();
  map_hint_->hide();
}

}  // namespace slamscope
