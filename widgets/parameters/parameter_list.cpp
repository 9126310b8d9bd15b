#include "widgets/parameters/parameter_list.h"

#include <QLabel>
#include <QVBoxLayout>
#include <algorithm>
#include <utility>

#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/parameters/parameter_row.h"

namespace slamscope {

ParameterRow* ParameterEditor::make_row(const ParameterSpec& spec) {
  auto* const row = new ParameterRow(spec, this);
  connect(row, &ParameterRow::edited, this,
          [this, &spec](const std::string& value, bool sliding) { emit edited(spec.name, value, sliding); });
  connect(row, &ParameterRow::slide_ended, this, &ParameterEditor::slide_ended);
  connect(row, &ParameterRow::reset_requested, this, [this, &spec] { emit reset_requested(spec.name); });
  return row;
}

ParameterList::ParameterList(bool headings, QWidget* parent)
    : ParameterEditor(parent), has_headings_(headings), column_(new QVBoxLayout(this)) {
  column_->setContentsMargins({});
  column_->setSpacing(4);
}

ParameterRow& ParameterList::row(const ParameterSpec& spec) {
  ParameterRow*& row = rows_[&spec];
  if (row == nullptr) row = make_row(spec);
  return *row;
}

void ParameterList::set_rows(const std::vector<const ParameterSpec*>& specs) {
  if (specs == shown_) return;
  qDeleteAll(std::exchange(headings_, {}));
  for (const ParameterSpec* old : std::exchange(shown_, specs)) {
    column_->removeWidget(&row(*old));
    if (std::ranges::count(specs, old) == 0) row(*old).hide();
  }
  std::string heading;
  QWidget* previous = nullptr;
  for (const ParameterSpec* spec : specs) {
    if (has_headings_ && std::exchange(heading, heading_of(*spec)) != heading_of(*spec)) {
      column_->addWidget(headings_.emplace_back(make_heading(section_title(heading))));
      headings_.back()->setContentsMargins(0, 8, 0, 0);
    }
    column_->addWidget(&row(*spec));
    row(*spec).show();
    if (previous != nullptr) setTabOrder(previous, row(*spec).focusProxy());
    previous = row(*spec).focusProxy();
  }
}

void ParameterList::show_values(const Parameters& parameters, const LogTraits& traits,
                                const Assignments& changes) {
  for (const ParameterSpec* spec : shown_)
    row(*spec).show_value(parameters, traits, changes.contains(spec->name));
}

}  // namespace slamscope
