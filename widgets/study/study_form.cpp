#include "widgets/study/study_form.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSignalBlocker>
#include <QSpinBox>

#include "core/metrics/monte_carlo.h"
#include "core/parameters/stream_parameters.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {
namespace {

QSpinBox* counter(const char* name, int least, int most, int value) {
  auto* box = new QSpinBox;
  box->setObjectName(name);
  box->setRange(least, most);
  box->setValue(value);
  box->setMaximumWidth(box->fontMetrics().horizontalAdvance("000000") + 34);
  return box;
}

void add_labelled(QWidget& row, const QString& text, QWidget* field) {
  auto* label = new QLabel(text);
  label->setBuddy(field);
  row.layout()->addWidget(label);
  row.layout()->addWidget(field);
}

}  // namespace

StudyForm::StudyForm(QWidget* parent)
    : QWidget(parent),
      trials_(counter("study_trial_count", 1, 100'000, 100)),
      first_seed_(counter("study_first_seed", 0, 1'000'000'000, 1)),
      parameter_(new QComboBox),
      range_(new QWidget),
      from_(new QLineEdit),
      to_(new QLineEdit),
      points_(counter("study_points", 2, 50, 5)) {
  parameter_->setObjectName("study_parameter");
  parameter_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  parameter_->setMinimumContentsLength(22);
  for (QLineEdit* field : {from_, to_})
    field->setFixedWidth(field->fontMetrics().horizontalAdvance("0.000000") + 14);
  for (QWidget* row : {static_cast<QWidget*>(this), range_})
    (new QHBoxLayout(row))->setContentsMargins(0, 0, 0, 0);
  add_labelled(*this, "&Trials", trials_);
  add_labelled(*this, "First &seed", first_seed_);
  add_labelled(*this, "&Vary", parameter_);
  add_labelled(*range_, "&from", from_);
  add_labelled(*range_, "t&o", to_);
  add_labelled(*range_, "&points", points_);
  layout()->addWidget(range_);
  connect(parameter_, &QComboBox::currentIndexChanged, this, &StudyForm::suggest_range);
}

void StudyForm::offer(const Parameters& parameters, const LogTraits& traits) {
  parameters_ = parameters;
  traits_ = traits;
  const QVariant chosen = parameter_->currentData();
  const QSignalBlocker quiet(parameter_);
  parameter_->clear();
  parameter_->addItem("Nothing but the noise", "");
  for (const ParameterSpec* row : parameters_for(traits)) {
    const ParameterSpec& spec = *row;
    if (!can_sweep(spec) || !parameters.applies(spec, traits)) continue;
    const QString unit = shown_unit(spec, parameters, traits);
    const QString section =
        section_title(spec.section()) + (spec.stream.empty() ? "" : " " + to_qt(spec.stream));
    parameter_->addItem((section == to_qt(spec.label) ? "" : section + ": ") + to_qt(spec.label) +
                            (unit.isEmpty() ? "" : " [" + unit + "]"),
                        to_qt(spec.name));
  }
  parameter_->setCurrentIndex(std::max(0, parameter_->findData(chosen)));
  if (parameter_->currentData() != chosen) suggest_range();
}

const ParameterSpec* StudyForm::swept() const {
  return find_parameter(parameter_->currentData().toString().toStdString());
}

void StudyForm::suggest_range() {
  const ParameterSpec* spec = swept();
  range_->setVisible(spec != nullptr && spec->type != ParameterType::choice);
  if (range_->isHidden()) return;
  const double value = parameters_.number(spec->name);
  Range range = spec->slider;
  if (value > 0 && spec->scale == Scale::log && spec->unit != "probability")
    range = {value / 2, std::min(spec->valid.high, value * 2)};
  from_->setText(shown_number(*spec, range.low));
  to_->setText(shown_number(*spec, range.high));
}

StudyPlan StudyForm::plan() const {
  StudyPlan plan{trials_->value(), first_seed_->value(), {}, {}};
  const ParameterSpec* spec = swept();
  if (spec == nullptr) return plan;
  plan.parameter = spec->name;
  if (spec->type == ParameterType::choice) {
    for (std::size_t i = 0; i < spec->choices.size(); ++i) {
      if (why_not(*spec, spec->choices[i], parameters_, traits_).empty())
        plan.values.push_back(static_cast<double>(i));
    }
    return plan;
  }
  const auto read = [&](const QLineEdit* field) {
    Parameters checked;
    checked.set(spec->name, typed_value(*spec, field->text()));
    return checked.number(spec->name);
  };
  const auto [low, high] = std::minmax({read(from_), read(to_)});
  plan.values = spread_values(*spec, {low, high}, points_->value());
  return plan;
}

}  // namespace slamscope
