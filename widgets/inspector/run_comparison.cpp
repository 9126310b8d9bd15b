#include "widgets/inspector/run_comparison.h"

#include <QLabel>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>

#include "core/tuning/better_run.h"
#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/parameters/run_names.h"

namespace slamscope {

namespace {

/// For a figure table, with the parameter's name as a tooltip.
QStringList parameter_row(const ParameterSpec& spec, const Run& first, const Run& second) {
  const auto shown = [&](const Parameters& parameters) {
    if (spec.type == ParameterType::number) return shown_number(spec, parameters.number(spec.name));
    const std::string& text = parameters.text(spec.name);
    return text.empty()                         ? QString("none")
           : spec.type == ParameterType::choice ? shown_choice(text)
                                                : to_qt(text);
  };
  return {
      (spec.is_fitted_noise() && spec.stream.empty() ? ""
                                                     : full_label(spec).chopped(to_qt(spec.label).size())) +
          label_with_unit(spec, second.experiment),
      shown(first.parameters()), shown(second.parameters()), to_qt(spec.name)};
}

QString winner_of(Better better) {
  if (better == Better::neither) return "Neither run is better";
  if (better == Better::cannot_tell) return "Cannot tell which is better";
  return better == Better::live ? "The new run is better" : "The new run is worse";
}

}  // namespace

QString label_with_unit(const ParameterSpec& spec, const Experiment& experiment) {
  return quantity_label(
      {spec.label, shown_unit(spec, experiment.parameters, experiment.traits).toStdString()});
}

RunComparison::RunComparison(QWidget* parent)
    : QWidget(parent),
      pin_(new QPushButton),
      winner_(make_heading()),
      reason_(make_paragraph()),
      parameters_(make_figure_table({"Changed", "Before", "After"})),
      parting_(new QPushButton("Go to where they part")),
      figures_(make_figure_table({"Figure", "Before", "After"})),
      details_(new Disclosure("comparison_details", "Details", figures_)) {
  pin_->setObjectName("pin");
  winner_->setObjectName("better_run");
  reason_->setObjectName("better_by");
  parameters_->setObjectName("compared_parameters");
  parting_->setObjectName("go_to_parting");
  figures_->setObjectName("compared_figures");
  auto* const top = new QHBoxLayout;
  top->addWidget(winner_, 1);
  top->addWidget(pin_);
  auto* const column = new QVBoxLayout(this);
  column->addLayout(top);
  for (QWidget* part : std::initializer_list<QWidget*>{reason_, parameters_, parting_, details_})
    column->addWidget(part);
  connect(pin_, &QPushButton::clicked, this, &RunComparison::pin_toggled);
  connect(parting_, &QPushButton::clicked, this, [this] { emit frame_chosen(parting_frame_); });
  clear();
}

void RunComparison::clear() {
  pin_->setText("Pin");
  pin_->setToolTip("Keep this run on the map, to compare the next with (P)");
  winner_->setText("Before and after");
  reason_->setText("Pin this run, then change something to see which is better.");
  reason_->setForegroundRole(QPalette::PlaceholderText);
  for (QWidget* part : std::initializer_list<QWidget*>{parameters_, parting_, details_}) part->hide();
}

void RunComparison::compare(const Run& pinned, const Summary& pinned_summary, const Run& live,
                            const Summary& live_summary) {
  pin_->setText("Unpin");
  pin_->setToolTip("Forget the run before (Shift+P)");
  std::vector<QStringList> rows;
  for (const Metric& metric : metrics()) {
    const auto old = metric.of(pinned_summary);
    const auto now = metric.of(live_summary);
    if (old || now)
      rows.push_back({quantity_label({metric.label, metric.unit}), figure_text(old), figure_text(now)});
  }
  fill_figure_table(*figures_, rows);
  details_->show();

  std::vector<QStringList> differing;
  for (const ParameterSpec* spec : differing_parameters(pinned, live))
    differing.push_back(parameter_row(*spec, pinned, live));
  fill_figure_table(*parameters_, differing);
  parameters_->setVisible(!differing.empty());

  const std::optional<Parting> parting = find_parting(pinned, live);
  parting_->setVisible(parting.has_value());
  if (parting) {
    parting_frame_ = parting->frame;
    parting_->setToolTip(QString("Frame %1. The paths get up to %2 m apart.")
                             .arg(parting->frame)
                             .arg(figure_text(parting->largest_gap)));
  }
  const bool is_same = differing.empty() && !parting;
  const RunRanking ranking = is_same ? RunRanking() : rank_runs(pinned, pinned_summary, live, live_summary);
  winner_->setText(is_same ? "This run is pinned" : winner_of(ranking.better));
  reason_->setText(is_same ? "Change something to see which is better." : to_qt(ranking.text));
  reason_->setForegroundRole(is_same ? QPalette::PlaceholderText : QPalette::WindowText);
}

}  // namespace slamscope
