#include "widgets/inspector/run_comparison.h"

#include <QLabel>
#include <QTableWidget>
#include <QVBoxLayout>

#include "widgets/common/qt_text.h"
#include "widgets/inspector/matrix_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/parameters/run_names.h"

namespace slamscope {

QString label_with_unit(const ParameterSpec& spec, const Experiment& experiment) {
  return quantity_label(
      {spec.label, shown_unit(spec, experiment.parameters, experiment.traits).toStdString()});
}

QStringList parameter_row(const ParameterSpec& spec, const Run& first, const Run& second) {
  const auto shown = [&](const Parameters& parameters) {
    if (spec.type == ParameterType::number) return shown_number(spec, parameters.number(spec.name));
    const std::string& text = parameters.text(spec.name);
    return text.empty()                         ? QString("none")
           : spec.type == ParameterType::choice ? shown_choice(text)
                                                : to_qt(text);
  };
  return {label_with_unit(spec, second.experiment), shown(first.parameters()), shown(second.parameters()),
          to_qt(spec.name)};
}

RunComparison::RunComparison(QWidget* parent)
    : QWidget(parent),
      hint_(make_hint()),
      figures_(make_figure_table({"Figure", "Pinned", "Live"})),
      parameters_(make_figure_table({"Parameter", "Pinned", "Live"})) {
  figures_->setObjectName("compared_figures");
  parameters_->setObjectName("compared_parameters");
  auto* layout = new QVBoxLayout(this);
  layout->addWidget(make_heading("Pinned against live"));
  layout->addWidget(hint_);
  layout->addWidget(parameters_);
  layout->addWidget(figures_);
  clear();
}

void RunComparison::clear() {
  hint_->setText("Press P to pin this run as a ghost, then change something.");
  hint_->show();
  figures_->hide();
  parameters_->hide();
}

void RunComparison::compare(const Run& pinned, const Summary& pinned_summary, const Run& live,
                            const Summary& live_summary) {
  std::vector<QStringList> rows;
  for (const Metric& metric : metrics()) {
    const auto old = metric.of(pinned_summary);
    const auto now = metric.of(live_summary);
    if (old || now)
      rows.push_back({quantity_label({metric.label, metric.unit}), figure_text(old), figure_text(now)});
  }
  fill_figure_table(*figures_, rows);
  figures_->show();

  std::vector<QStringList> differing;
  for (const ParameterSpec* spec : differing_parameters(pinned, live))
    differing.push_back(parameter_row(*spec, pinned, live));
  fill_figure_table(*parameters_, differing);
  parameters_->setVisible(!differing.empty());
  hint_->setText("No parameter differs yet.");
  hint_->setVisible(differing.empty());
}

}  // namespace slamscope
