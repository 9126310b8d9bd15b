#include "widgets/inspector/breakpoint_panel.h"

#include <QAction>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QShortcut>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>
#include <array>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {
namespace {

struct BreakChoice {
  BreakOn condition;
  const char* label;
  double start = 0;
};

constexpr std::array<BreakChoice, 10> break_choices{{
    {BreakOn::new_landmark, "A new landmark"},
    {BreakOn::discard, "A discard"},
    {BreakOn::wrong_match, "A wrong match"},
    {BreakOn::loop_closure, "A loop closure"},
    {BreakOn::outside_ellipse, "Truth outside 3σ"},
    {BreakOn::frame, "Frame"},
    {BreakOn::landmark, "Landmark"},
    {BreakOn::nis, "NIS above", 13.8},    // χ², 2 degrees of freedom, 99.9%
    {BreakOn::nees, "NEES above", 16.3},  // the same with 3
    {BreakOn::error, "Error above", 0.5},
}};

}  // namespace

BreakpointPanel::BreakpointPanel(QAction* previous_hit, QAction* next_hit, QWidget* parent)
    : QWidget(parent),
      condition_(new QComboBox),
      value_(new QDoubleSpinBox),
      list_(make_list("breakpoints", "Breakpoints")),
      buttons_(new QWidget) {
  condition_->setObjectName("break_condition");
  condition_->setAccessibleName("Break on");
  condition_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  for (const BreakChoice& choice : break_choices) condition_->addItem(choice.label);
  value_->setObjectName("break_value");
  value_->setAccessibleName("Value");
  value_->setRange(0, 1e9);
  value_->setMaximumWidth(fontMetrics().horizontalAdvance("000000.00 m"));
  auto* add_button = new QPushButton("Add");
  add_button->setObjectName("add_breakpoint");
  auto* remove_button = new QPushButton("Remove");
  remove_button->setObjectName("remove_breakpoint");
  remove_button->setEnabled(false);

  auto* entry = new QHBoxLayout;
  entry->addWidget(condition_, 1);
  entry->addWidget(value_);
  entry->addWidget(add_button);
  auto* buttons = new QHBoxLayout(buttons_);
  buttons->setContentsMargins({});
  for (QAction* action : {previous_hit, next_hit}) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setObjectName(action->objectName());
    buttons->addWidget(button);
  }
  buttons->addStretch();
  buttons->addWidget(remove_button);
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(make_heading("Breakpoints"));
  layout->addLayout(entry);
  layout->addWidget(list_);
  layout->addWidget(buttons_);

  connect(condition_, &QComboBox::currentIndexChanged, this, &BreakpointPanel::fit_value_box);
  connect(add_button, &QPushButton::clicked, this, &BreakpointPanel::add);
  connect(remove_button, &QPushButton::clicked, this, &BreakpointPanel::remove);
  connect(new QShortcut(QKeySequence::Delete, list_, nullptr, nullptr, Qt::WidgetShortcut),
          &QShortcut::activated, this, &BreakpointPanel::remove);
  connect(list_, &QListWidget::currentRowChanged, this,
          [remove_button](int row) { remove_button->setEnabled(row >= 0); });
  connect(list_, &QListWidget::itemChanged, this, [this](QListWidgetItem* item) {
    std::vector<Breakpoint> changed = breakpoints_;
    changed[list_->row(item)].enabled = item->checkState() == Qt::Checked;
    if (changed != breakpoints_) emit edited(changed);
  });
  connect(list_, &QListWidget::itemActivated, this, [](QListWidgetItem* item) {
    item->setCheckState(item->checkState() == Qt::Checked ? Qt::Unchecked : Qt::Checked);
  });
  fit_value_box();
  set_breakpoints({}, {});
}

void BreakpointPanel::set_breakpoints(const std::vector<Breakpoint>& breakpoints, const QStringList& hits) {
  breakpoints_ = breakpoints;
  list_->setVisible(!breakpoints.empty());
  buttons_->setVisible(!breakpoints.empty());
  // Items are kept, as this may be called from the signal of one of them.
  while (list_->count() > std::ssize(breakpoints)) delete list_->takeItem(list_->count() - 1);
  const QSignalBlocker quiet(list_);
  while (list_->count() < std::ssize(breakpoints)) list_->addItem(QString());
  for (int i = 0; i < list_->count(); ++i) {
    list_->item(i)->setText(to_qt(describe(breakpoints[i])) + ": " + hits[i]);
    list_->item(i)->setCheckState(breakpoints[i].enabled ? Qt::Checked : Qt::Unchecked);
  }
}

void BreakpointPanel::suggest(std::size_t frame, int landmark) {
  frame_ = frame;
  landmark_ = std::max(0, landmark);
}

void BreakpointPanel::fit_value_box() {
  const BreakChoice& choice = break_choices[condition_->currentIndex()];
  value_->setVisible(takes_value(choice.condition));
  value_->setDecimals(choice.condition == BreakOn::error ? 3 : choice.start > 0 ? 1 : 0);
  value_->setSingleStep(choice.condition == BreakOn::error ? 0.05 : 1);
  value_->setSuffix(choice.condition == BreakOn::error ? " m" : "");
  value_->setValue(choice.start);
  if (choice.condition == BreakOn::frame) value_->setValue(static_cast<double>(frame_));
  if (choice.condition == BreakOn::landmark) value_->setValue(landmark_);
}

void BreakpointPanel::add() {
  value_->interpretText();
  const BreakOn condition = break_choices[condition_->currentIndex()].condition;
  const Breakpoint added{condition, takes_value(condition) ? value_->value() : 0, true};
  std::vector<Breakpoint> changed = breakpoints_;
  std::erase_if(
      changed, [&](const Breakpoint& old) { return old.condition == condition && old.value == added.value; });
  changed.push_back(added);
  emit edited(changed);
}

void BreakpointPanel::remove() {
  if (list_->currentRow() < 0) return;
  std::vector<Breakpoint> changed = breakpoints_;
  changed.erase(changed.begin() + list_->currentRow());
  emit edited(changed);
}

}  // namespace slamscope
