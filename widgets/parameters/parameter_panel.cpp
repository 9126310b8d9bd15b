#include "widgets/parameters/parameter_panel.h"

#include <QLabel>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>
#include <QVBoxLayout>
#include <algorithm>

#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_row.h"
#include "widgets/parameters/parameter_sections.h"
#include "widgets/theme/theme.h"

namespace slamscope {

ParameterPanel::ParameterPanel(QWidget* parent)
    : ParameterEditor(parent),
      list_(new ParameterList(true)),
      sections_(new ParameterSections),
      all_(new QToolButton),
      linked_(make_hint("The simulated noise follows these sigmas. To move the filter's alone, turn off "
                        "“Noise as assumed” in All parameters.")) {
  setObjectName("parameters");
  auto* const page = new QWidget;
  auto* const rows = new QVBoxLayout(page);
  rows->setContentsMargins(10, 0, 6, 0);
  rows->addWidget(list_);
  rows->addWidget(linked_);
  rows->addStretch();
  list_page_ = make_scrolling(page);
  all_->setObjectName("all_parameters");
  all_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  auto* const foot = new QHBoxLayout;
  foot->setContentsMargins(8, 4, 6, 6);
  foot->addWidget(all_);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(list_page_, 1);
  column->addWidget(sections_, 1);
  column->addLayout(foot);
  follow_theme(this, [this] { setMinimumWidth(qRound(250 * theme().scale)); });

  for (const ParameterEditor* part : std::initializer_list<ParameterEditor*>{list_, sections_}) {
    connect(part, &ParameterEditor::edited, this,
            [this, part](const std::string& name, const std::string& value, bool sliding) {
              edited_.insert(name);
              if (part == list_) held_ = name;
              emit edited(name, value, sliding);
            });
    connect(part, &ParameterEditor::slide_ended, this, &ParameterEditor::slide_ended);
    connect(part, &ParameterEditor::reset_requested, this, &ParameterEditor::reset_requested);
  }
  connect(all_, &QToolButton::clicked, this, [this] { show_all(sections_->isHidden()); });
  show_all(false);
}

void ParameterPanel::show_all(bool all) {
  list_page_->setVisible(!all);
  sections_->setVisible(all);
  all_->setText(all ? "Fewer parameters" : "All parameters");
  held_.clear();
  refresh();
}

std::vector<const ParameterSpec*> ParameterPanel::short_list() const {
  std::vector<const ParameterSpec*> specs;
  const auto add_those = [&](const auto& wanted) {
    for (const ParameterSpec* spec : parameters_for(traits_)) {
      if (wanted(*spec) && std::ranges::count(specs, spec) == 0 && parameters_.applies(*spec, traits_))
        specs.push_back(spec);
    }
  };
  add_those([&](const ParameterSpec& spec) { return std::ranges::count(picked_, spec.name) > 0; });
  // The simulator's values change as a side effect of tuning and of editing a world.
  add_those([&](const ParameterSpec& spec) {
    const bool is_simulators = spec.role == Role::simulator || spec.role == Role::true_noise;
    return changes_.contains(spec.name) && spec.role != Role::debug &&
           (!is_simulators || edited_.contains(spec.name));
  });
  add_those([&](const ParameterSpec& spec) {
    return spec.name == key::filter::kind || spec.name == key::gps::enabled || edited_.contains(spec.name) ||
           (spec.is_fitted_noise() && spec.group.empty() && parameters_.number(spec.name) != 0);
  });
  return specs;
}

void ParameterPanel::show_parameters(const Parameters& parameters, const LogTraits& traits,
                                     const Assignments& changes) {
  Assignments others = parameters.differences_from(parameters_);
  others.erase(held_);
  if (!others.empty() && !underMouse()) held_.clear();
  parameters_ = parameters;
  traits_ = traits;
  changes_ = changes;
  has_values_ = true;
  refresh();
}

void ParameterPanel::refresh() {
  if (!has_values_ || !isVisible()) return;
  if (!sections_->isHidden()) return sections_->show_parameters(parameters_, traits_, changes_);
  // A row must not leave the hand that is moving it.
  const std::vector<const ParameterSpec*> specs = short_list();
  if (held_.empty() || !std::ranges::is_permutation(specs, list_->rows())) list_->set_rows(specs);
  list_->show_values(parameters_, traits_, changes_);
  linked_->setVisible(parameters_.applies(parameter(key::sim::link), traits_) && parameters_[key::sim::link]);
}

void ParameterPanel::point_at(const std::vector<std::string>& names) {
  picked_ = names;
  edited_.insert(names.begin(), names.end());
  show_all(false);
  list_page_->verticalScrollBar()->setValue(0);
  for (const ParameterSpec* spec : list_->rows()) {
    if (spec->name == names.front()) list_->row(*spec).setFocus(Qt::ShortcutFocusReason);
  }
}

void ParameterPanel::forget_picks() {
  picked_.clear();
  edited_.clear();
  held_.clear();
}

void ParameterPanel::focus_search() {
  show_all(true);
  sections_->focus_search();
}

void ParameterPanel::leaveEvent(QEvent* /*event*/) {
  held_.clear();
  refresh();
}

void ParameterPanel::showEvent(QShowEvent* /*event*/) { refresh(); }

}  // namespace slamscope
